"""Guards against one editor silently overwriting another."""

from typing import TypeVar

from dispatch.audit.changes import HistoryRow
from dispatch.audit.models import AuditedModel

Row = TypeVar("Row", bound=AuditedModel)


def locked(row: Row) -> Row:
    """The row as it is now, held until the transaction ends. Calls may still link to it."""
    return type(row)._default_manager.select_for_update(no_key=True).order_by().get(pk=row.pk)


def records_since(row: AuditedModel, version: int) -> list[HistoryRow]:
    return list(row.history.filter(version__gt=version))


def record_at(row: AuditedModel, version: int) -> HistoryRow | None:
    return row.history.filter(version=version).first()


def record_that_set(row: AuditedModel, name: str) -> HistoryRow | None:
    """The change that gave a field its present value."""
    column, found = row._meta.get_field(name).attname, None  # type: ignore[union-attr]
    for record in row.history.order_by("-history_id"):
        if found and getattr(record, column) != getattr(found, column):
            break
        found = record
    return found

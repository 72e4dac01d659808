"""History rows as people read them: who, when, why, and each field before and after."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db import models
from django.utils.text import capfirst

from dispatch.audit.models import AuditedModel

# simple-history builds its models at run time, so they have no static type.
Record = Any
Row = TypeVar("Row", bound=models.Model)


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Entry:
    record: Record
    previous: Record | None
    subject: str
    differences: list[Difference]

    @property
    def opts(self) -> Any:
        return self.record.instance_type._meta

    @property
    def action(self) -> str:
        if self.previous and self.previous.retired != self.record.retired:
            return "Retired" if self.record.retired else "Restored"
        return str(self.record.get_history_type_display())


def edited_fields(model: type[models.Model]) -> list["models.Field[Any, Any]"]:
    """The columns that history keeps and people edit, with notes and retirement last."""
    kept = {field.name for field in model.history.model.tracked_fields}  # type: ignore[attr-defined]
    fields = [f for f in model._meta.fields if f.name in kept and f.editable and not f.primary_key]
    return sorted(fields, key=lambda field: field.name in ("notes", "retired"))


def values_of(model: type[models.Model], row: AuditedModel | Record) -> dict[str, Any]:
    """A row's or a history record's values by field name, with links as keys."""
    return {field.name: getattr(row, field.attname) for field in edited_fields(model)}


def nameable(model: type[Row]) -> models.QuerySet[Row]:
    """Rows that can be named without a further query each."""
    links = [field.name for field in model._meta.fields if field.is_relation]
    return model._default_manager.select_related(*links)


def entries(records: Iterable[Record]) -> list[Entry]:
    """Describe history records of any tables, in the order given."""
    records = list(records)
    earlier, names = _predecessors(records), _Names()
    described = []
    for record in records:
        previous = earlier[type(record), record.pk]
        differences = [
            Difference(str(capfirst(field.verbose_name)), before, after)
            for field in edited_fields(record.instance_type)
            if _differs(field, previous, record)
            for before, after in [(names.value(field, previous), names.value(field, record))]
        ]
        subject = names.row(record.instance_type, record.id)
        described.append(Entry(record, previous, subject, differences))
    return described


def newest_first(records: Iterable[Record]) -> list[Record]:
    return sorted(records, key=lambda record: (record.history_date, record.pk), reverse=True)


def _differs(field: "models.Field[Any, Any]", previous: Record | None, record: Record) -> bool:
    value = getattr(record, field.attname)
    if previous is None:
        return value is not False and value not in field.empty_values
    return bool(value != getattr(previous, field.attname))


def _predecessors(records: list[Record]) -> dict[tuple[type, int], Record | None]:
    """By key and not by time, since two changes can share a timestamp."""
    found = {}
    for table in {type(record) for record in records}:
        latest: dict[int, Record] = {}
        keys = {record.id for record in records if type(record) is table}
        for record in table.objects.filter(id__in=keys).order_by("history_id"):
            found[table, record.pk] = latest.get(record.id)
            latest[record.id] = record
    return found


class _Names:
    """Readable values, asking the database once about each linked row."""

    def __init__(self) -> None:
        self._known: dict[tuple[type, int], str] = {}

    def row(self, model: Any, key: int) -> str:
        if (model, key) not in self._known:
            row = nameable(model).filter(pk=key).first()
            self._known[model, key] = str(row) if row else self._deleted(model, key)
        return self._known[model, key]

    def value(self, field: "models.Field[Any, Any]", record: Record | None) -> str:
        value = getattr(record, field.attname, None)
        if value is None:
            return ""
        if field.is_relation:
            return self.row(field.related_model, value)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list):
            return " ".join(value)
        return str(dict(field.flatchoices).get(value, value))

    @staticmethod
    def _deleted(model: Any, key: int) -> str:
        last = model.history.filter(id=key).first()
        name = getattr(last, "code", "") or getattr(last, "name", "")
        return f"{name or capfirst(model._meta.verbose_name)} (deleted)"

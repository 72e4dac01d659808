"""The histories of many tables as one list, which the database merges, sorts and pages."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db.models import Exists, OuterRef, Q, Value

from dispatch.audit.changes import HistoryRow
from dispatch.audit.models import AuditedModel
from dispatch.audit.past import links_of
from dispatch.plans.models import Plan, ResponseType
from dispatch.region.models import Jurisdiction
from dispatch.region.permissions import PLACING_FIELDS

Tables = Sequence[type[AuditedModel]]
Listed = tuple[datetime, str, int]  # when, the table's label, the record's key


def listing(
    tables: Tables,
    *,
    person: str = "",
    action: str = "",
    jurisdiction: str = "",
    start: datetime | None = None,
    end: datetime | None = None,
) -> Any:
    """A queryset of `Listed`, newest first. `action` is a history type: +, ~ or -."""
    asked = {
        "history_author": person,
        "history_type": action,
        "history_date__gte": start,
        "history_date__lte": end,
    }
    wanted = Q(**{lookup: value for lookup, value in asked.items() if value})
    first, *others = (
        table.history.filter(wanted, _ever_in(table, jurisdiction) if jurisdiction else Q())
        .exclude(_saved_with_a_plan() if table is ResponseType and Plan in tables else Q())
        .annotate(table=Value(table._meta.label))
        .order_by()
        .values_list("history_date", "table", "history_id")
        for table in tables
    )
    return first.union(*others, all=True).order_by("-history_date", "table", "-history_id")


def records(listed: Iterable[Listed]) -> list[HistoryRow]:
    keys = [(label, key) for _at, label, key in listed]
    found = {}
    for label in {label for label, _key in keys}:
        table: Any = apps.get_model(label)
        found[label] = table.history.in_bulk([key for each, key in keys if each == label])
    return [found[label][key] for label, key in keys]


def authors(tables: Tables) -> list[str]:
    first, *others = (
        table.history.order_by().values_list("history_author", flat=True).distinct()
        for table in tables
    )
    return sorted(first.union(*others), key=str.casefold)


def _saved_with_a_plan() -> Exists:
    """One save is one change, and the plan's entry tells all of it."""
    same_save = {"response_type_id": OuterRef("id"), "history_date": OuterRef("history_date")}
    return Exists(Plan.history.filter(**same_save))


def _ever_in(table: type[AuditedModel], code: str) -> Q:
    """Ever, so that the change that took a row out of a jurisdiction is among its changes."""
    if table is Jurisdiction:
        placed = Q(code=code)
    else:
        placed = Q(pk__in=[])
        for link in links_of(table):
            if link.name in PLACING_FIELDS:
                holders = link.related_model.history.filter(_ever_in(link.related_model, code))
                placed |= Q(**{f"{link.attname}__in": holders.values("id")})
    return Q(id__in=table.history.filter(placed).values("id"))

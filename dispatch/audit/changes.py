"""History rows as people read them: who, when, why, and each field before and after."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db import models
from django.db.models import OuterRef, Subquery
from django.utils.text import capfirst

from dispatch.audit.models import AuditedModel
from dispatch.audit.past import Past, links_of

# simple-history builds its models at run time, so they have no static type.
HistoryRow = Any
Row = TypeVar("Row", bound=models.Model)


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Undo:
    label: str
    url: str


@dataclass(frozen=True)
class AuditEntry:
    record: HistoryRow
    previous: HistoryRow | None
    subject: str
    differences: list[Difference]
    undo: Undo | None = None

    @property
    def before(self) -> HistoryRow | None:
        return None if self.record.history_type == "+" else self.previous

    @property
    def after(self) -> HistoryRow | None:
        return None if self.record.history_type == "-" else self.record

    @property
    def opts(self) -> Any:
        return self.record.instance_type._meta

    @property
    def action(self) -> str:
        if self.previous and self.previous.history_type == "-":
            return "Brought back"
        if self.previous and self.previous.retired != self.record.retired:
            return "Retired" if self.record.retired else "Restored"
        return str(self.record.get_history_type_display())


def edited_fields(model: type[models.Model]) -> list["models.Field[Any, Any]"]:
    """The columns that history keeps and people edit, with notes and retirement last."""
    kept = {field.name for field in model.history.model.tracked_fields}  # type: ignore[attr-defined]
    fields = [f for f in model._meta.fields if f.name in kept and f.editable and not f.primary_key]
    return sorted(fields, key=lambda field: field.name in ("notes", "retired"))


def values_of(model: type[models.Model], row: AuditedModel | HistoryRow) -> dict[str, Any]:
    """A row's or a history record's values by field name, with links as keys."""
    return {field.name: getattr(row, field.attname) for field in edited_fields(model)}


def nameable(model: type[Row]) -> models.QuerySet[Row]:
    """Rows that can be named without a further query each."""
    links = [field.name for field in model._meta.fields if field.is_relation]
    return model._default_manager.select_related(*links)


def entries(records: Iterable[HistoryRow]) -> list[AuditEntry]:
    """Describe history records of any tables, in the order given, with no query per record."""
    records = list(records)
    earlier = _predecessors(records)
    names = Names([*records, *earlier.values()])
    described = []
    for record in records:
        model, previous = record.instance_type, earlier.get((type(record), record.pk))
        entry = AuditEntry(record, previous, names.row(model, record.id), [])
        entry.differences.extend(
            names.difference(field, entry.before, entry.after)
            for field in edited_fields(model)
            if _differs(field, entry.before, entry.after)
        )
        described.append(entry)
    return described


def newest_first(records: Iterable[HistoryRow]) -> list[HistoryRow]:
    return sorted(records, key=lambda record: (record.history_date, record.pk), reverse=True)


def _differs(
    field: "models.Field[Any, Any]", before: HistoryRow | None, after: HistoryRow | None
) -> bool:
    if before is None or after is None:
        value = getattr(before or after, field.attname, None)
        return value is not False and value not in field.empty_values
    return bool(getattr(before, field.attname) != getattr(after, field.attname))


def _predecessors(records: list[HistoryRow]) -> dict[tuple[type, int], HistoryRow]:
    """By key and not by time, since two changes can share a timestamp."""
    found: dict[tuple[type, int], HistoryRow] = {}
    for table in {type(record) for record in records}:
        earlier = table.objects.filter(id=OuterRef("id"), pk__lt=OuterRef("pk")).order_by("-pk")
        listed = table.objects.filter(pk__in=[r.pk for r in records if type(r) is table])
        pairs = dict(listed.values_list("pk", Subquery(earlier.values("pk")[:1])))
        previous = table.objects.in_bulk(filter(None, pairs.values()))
        found |= {(table, key): previous[before] for key, before in pairs.items() if before}
    return found


class Names:
    """Readable values for these records. A row goes by its latest name, even once deleted."""

    def __init__(self, records: list[HistoryRow]) -> None:
        self._known = Past()
        keys: dict[Any, set[int | None]] = defaultdict(set)
        for record in records:
            keys[record.instance_type].add(record.id)
            for link in links_of(record.instance_type):
                keys[link.related_model].add(getattr(record, link.attname))
        for model, wanted in keys.items():
            self._known.by_key(model, wanted)

    def row(self, model: Any, key: int) -> str:
        row = self._known.by_key(model, [key]).get(key)
        if row is None or self._known.is_deleted(row):
            return f"{row or capfirst(model._meta.verbose_name)} (deleted)"
        return str(row)

    def difference(
        self, field: "models.Field[Any, Any]", before: HistoryRow | None, after: HistoryRow | None
    ) -> Difference:
        label = str(capfirst(field.verbose_name))
        return Difference(label, self.value(field, before), self.value(field, after))

    def value(self, field: "models.Field[Any, Any]", record: HistoryRow | None) -> str:
        value = getattr(record, field.attname, None)
        if value is None:
            return ""
        if field.is_relation:
            return self.row(field.related_model, value)
        if hasattr(field, "summarize"):
            return str(field.summarize(value))
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list):
            return " ".join(value)
        return str(dict(field.flatchoices).get(value, value))

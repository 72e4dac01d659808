"""The rows that depend on a row, by key or by name."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.plans.models import ChecklistItem, ResponseType
from dispatch.plans.models.milestones import LocalTerm
from dispatch.plans.references import REFERENCES, RETIREMENT_CARRIES, Reference, Rows
from dispatch.region.models import Jurisdiction, Pager, Recipient, Station, Unit, User

EXAMPLES = 3
# A code of these means the nearest row that has it, going up from whoever uses it.
Inherited = ResponseType | LocalTerm


def linked_to(row: AuditedModel, but: Iterable[str] = ()) -> Iterator[Rows]:
    for link in row._meta.get_fields(include_hidden=True):
        if isinstance(link, models.ManyToOneRel) and link.on_delete is models.PROTECT:
            table, name = link.field.model, link.field.name
            if f"{table._meta.label}.{name}" not in but:
                yield table._default_manager.filter(**{name: row})


def references_to(row: AuditedModel) -> list[Reference]:
    return [each for each in REFERENCES if isinstance(row, each.targets)]


def naming(row: AuditedModel, references: Iterable[Reference] | None = None) -> Iterator[Rows]:
    """Rows that hold this row's name as text, and mean this row by it."""
    for reference in references_to(row) if references is None else references:
        name = getattr(row, reference.key)
        if not name or (reference.key == "battalion" and _namesakes(row, "battalion")):
            continue
        rows = reference.rows(name)
        yield _meaning(row, rows) if isinstance(row, Inherited) else rows


def lost_without(row: AuditedModel, references: Iterable[Reference] | None = None) -> list[Rows]:
    """As `naming`, unless a parent's row of the same code would take its place."""
    if isinstance(row, Inherited) and row.jurisdiction:
        above = {None, *(each.pk for each in row.jurisdiction.lineage[1:])}
        if above & _namesakes(row):
            return []
    return list(naming(row, references))


def needing(row: AuditedModel) -> list[Rows]:
    """The rows in use that would be left wanting if this one retired."""
    binding = [each for each in references_to(row) if not each.may_retire]
    found = in_use([*linked_to(row, but=RETIREMENT_CARRIES), *lost_without(row, binding)])
    if isinstance(row, Station):  # Its units go out of service with it.
        for unit in Unit.objects.filter(station=row, retired=False):
            found += needing(unit)
    return found


def in_use(groups: Iterable[Rows]) -> list[Rows]:
    """Only the configuration that is not retired."""
    found = [rows.filter(retired=False) for rows in groups if issubclass(rows.model, AuditedModel)]
    return [r.filter(checklist__retired=False) if r.model is ChecklistItem else r for r in found]


def in_words(groups: Iterable[Rows]) -> list[str]:
    """A phrase for each table: "2 units (E1, E2)"."""
    tables: dict[Any, Rows] = {}
    for rows in groups:
        tables[rows.model] = tables[rows.model] | rows if rows.model in tables else rows
    phrases = []
    for model, rows in tables.items():
        if count := rows.count():
            text = f"{count} {model._meta.verbose_name_plural}"
            if count == 1:
                text = f"1 {model._meta.verbose_name}"
            # Incidents and accounts are only counted: not everyone who edits may see them.
            if issubclass(model, AuditedModel) and model not in (User, Pager, Recipient):
                more = ", …" if count > EXAMPLES else ""
                text += f" ({', '.join(map(str, rows[:EXAMPLES]))}{more})"
            phrases.append(text)
    return phrases


def _namesakes(row: AuditedModel, key: str = "code") -> set[int | None]:
    """The jurisdictions of the other rows in use that have the same name."""
    same: Rows = type(row)._default_manager.filter(retired=False, **{key: getattr(row, key)})
    return set(same.exclude(pk=row.pk).values_list("jurisdiction", flat=True))


def _meaning(row: Inherited, rows: Rows) -> Rows:
    """Those that apply somewhere that gets this row, and not a namesake, for its code."""
    having = _namesakes(row) | {row.jurisdiction_id}
    getting = [
        each
        for each in Jurisdiction.linked()
        if next((up.pk for up in each.lineage if up.pk in having), None) == row.jurisdiction_id
    ]
    if rows.model is Jurisdiction:
        return rows.filter(pk__in=[each.pk for each in getting])
    if not issubclass(rows.model, AuditedModel):
        return rows.filter(incident__jurisdiction__in=getting)
    link = "checklist__jurisdiction" if rows.model is ChecklistItem else "jurisdiction"
    above = {up.pk for each in getting for up in each.lineage}
    return rows.filter(models.Q(**{f"{link}__in": above}) | models.Q(**{link: None}))

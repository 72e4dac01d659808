"""What depends on a configuration row, and so what may not be done to it."""

from collections.abc import Iterator
from typing import Any

from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.plans.models import GreaterAlarm, Mode, Plan, ResponseType
from dispatch.plans.modes import in_force
from dispatch.region.models import Capability, Channel, Jurisdiction, Station, Unit, User, Zone
from dispatch.rules import notation
from dispatch.rules.errors import Conflict

EXAMPLES = 3
Rows = models.QuerySet[Any]


def plans_using(response_type: ResponseType) -> models.QuerySet[Plan]:
    either = models.Q(response_type=response_type) | models.Q(als_response_type=response_type)
    return Plan.objects.filter(either, retired=False)


def uses(row: AuditedModel) -> list[str]:
    """Everything that needs this row, in words: "2 units (E1, E2)"."""
    return _in_words([*_linked_to(row), *_naming(row)])


def check_delete(row: AuditedModel) -> None:
    if isinstance(row, User):
        raise Conflict("An account is retired, never deleted, so that its records keep their name.")
    if found := uses(row):
        raise Conflict(f"{row} is used by {'; '.join(found)}. Retire it instead.")


def check_change(row: AuditedModel, before: AuditedModel | None = None) -> None:
    """Refuse changes that would break what depends on a row. If they are saved, give `before`."""
    saved = before or type(row)._default_manager.filter(pk=row.pk).first()
    if saved is None:
        return
    code = getattr(saved, "code", None)
    if code != getattr(row, "code", None) and (found := _in_words(list(_naming(saved)))):
        raise Conflict(f"{code} cannot be renamed: it is named by {'; '.join(found)}.")
    retiring = row.retired and not saved.retired
    if retiring and isinstance(row, ResponseType) and (found := _in_words([plans_using(row)])):
        raise Conflict(f"{row} is still sent by {found[0]}. Change or retire those first.")
    if retiring and isinstance(row, Mode):
        for switch in in_force():
            if switch.mode == row:
                raise Conflict(f"{switch.jurisdiction.name} is in {row} mode. Switch back first.")


def _linked_to(row: AuditedModel) -> Iterator[Rows]:
    links: dict[type[models.Model], models.Q] = {}
    for link in row._meta.get_fields(include_hidden=True):
        if isinstance(link, models.ManyToOneRel) and link.on_delete is models.PROTECT:
            table = link.field.model
            links[table] = links.get(table, models.Q()) | models.Q(**{link.field.name: row})
    for table, linked in links.items():
        yield table._default_manager.filter(linked)


def _naming(row: AuditedModel) -> Iterator[Rows]:
    """Rows that hold this row's code as text, where no foreign key protects it."""
    if isinstance(row, Capability | Unit):
        yield _requiring(ResponseType.objects.all(), row.code)
        yield _requiring(GreaterAlarm.objects.all(), row.code)
    if isinstance(row, Capability):
        yield Unit.objects.filter(capabilities__contains=[row.code])
    if isinstance(row, Unit):
        yield Station.objects.filter(battalion=row.code)
    if isinstance(row, Jurisdiction):
        aid = models.Q(enhanced_aid__contains=[row.code]) | models.Q(
            one_way_aid__contains=[row.code]
        )
        yield Zone.objects.filter(aid | models.Q(border_of__contains=[row.code]))
    if isinstance(row, Station):
        yield Zone.objects.filter(station_order__contains=[row.code])
    if isinstance(row, Channel):
        yield Jurisdiction.objects.filter(tactical_channels__contains=[row.code])


def _requiring(rows: Rows, code: str) -> Rows:
    likely = rows.filter(requirements__contains=code).values_list("pk", "requirements")
    keys = [key for key, text in likely if code in notation.names_in(notation.read(text))]
    return rows.filter(pk__in=keys)


def _in_words(groups: list[Rows]) -> list[str]:
    phrases = []
    for rows in groups:
        if count := rows.count():
            meta = rows.model._meta
            text = f"{count} {meta.verbose_name if count == 1 else meta.verbose_name_plural}"
            # Incidents and accounts are only counted: not everyone who edits may see them.
            if issubclass(rows.model, AuditedModel) and rows.model is not User:
                more = ", …" if count > EXAMPLES else ""
                text += f" ({', '.join(map(str, rows[:EXAMPLES]))}{more})"
            phrases.append(text)
    return phrases

"""What may not be done to a configuration row. The admin, API, imports and drafts all ask here."""

from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.plans.dependents import (
    Inherited,
    in_use,
    in_words,
    linked_to,
    lost_without,
    naming,
    needing,
    references_to,
)
from dispatch.plans.inherited import check_last_channel, check_policy
from dispatch.plans.models import Mode, Plan, ResponseType
from dispatch.plans.modes import in_force
from dispatch.plans.trespass import refuse_trespass
from dispatch.region.extent import Pinned, check_point
from dispatch.region.models import Boundary, Channel, Jurisdiction, Place, User, Zone
from dispatch.region.permissions import require_edit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict


def plans_using(response_type: ResponseType) -> models.QuerySet[Plan]:
    either = models.Q(response_type=response_type) | models.Q(als_response_type=response_type)
    return Plan.objects.filter(either, retired=False)


def uses(row: AuditedModel) -> list[str]:
    """Everything that needs this row, in words: "2 units (E1, E2)"."""
    found = [*linked_to(row), *lost_without(row)]
    if isinstance(row, Boundary) and not row.retired:  # Without it, such a zone would be wider.
        limited = ~models.Q(radius_miles=None, border_miles=None)
        found.append(Zone.objects.filter(limited, drawn=row, retired=False))
    return in_words(found)


def check_edit(user: User, row: AuditedModel) -> None:
    """Every rule for one row that is about to be saved."""
    require_edit(user, row)
    check_change(row)
    check_reach(user, row)


def check_reach(user: User, row: AuditedModel) -> None:
    """Refuse a planner's unsaved edit of their own row, if it changes another's calls."""
    if user.jurisdiction_id and not user.may(Right.ADMINISTER):
        refuse_trespass(user.jurisdiction_id, row, _on_file(row))


def check_delete(row: AuditedModel) -> None:
    if isinstance(row, User):
        raise Conflict("An account is retired, never deleted, so that its records keep their name.")
    if found := uses(row):
        raise Conflict(f"{row} is used by {'; '.join(found)}. Retire it instead.")


def check_change(row: AuditedModel, before: AuditedModel | None = None) -> None:
    """Refuse changes that would break what depends on a row. If they are saved, give `before`."""
    check_outcome(row, before or _on_file(row))


def check_outcome(row: AuditedModel, before: AuditedModel | None) -> None:
    """As `check_change`, saved or not, with no `before` for a new row.

    Several rows that only make sense together are all saved first, and then each is checked.
    """
    if isinstance(row, Pinned):
        check_point(row, before if isinstance(before, Pinned) else None)
    if isinstance(row, Jurisdiction):
        check_policy(row, before if isinstance(before, Jurisdiction) else None)
    if before:
        _check_names(row, before)
        if row.retired and not before.retired:
            _check_retirement(before)


def _on_file(row: AuditedModel) -> AuditedModel | None:
    return type(row)._default_manager.filter(pk=row.pk).first() if row.pk else None


def _check_names(row: AuditedModel, before: AuditedModel) -> None:
    references = references_to(row)
    for key in dict.fromkeys(each.key for each in references):
        name, by_key = getattr(before, key), [each for each in references if each.key == key]
        if name != getattr(row, key) and (found := in_words(naming(before, by_key))):
            raise Conflict(f"{name} cannot be renamed: it is named by {'; '.join(found)}.")
    if _moves(row, before) and (found := in_words(in_use(lost_without(before)))):
        raise Conflict(f"{before} cannot be moved: it is named by {'; '.join(found)}.")


def _moves(row: AuditedModel, before: AuditedModel) -> bool:
    """Whether its name will no longer lead everyone to where it did."""
    if isinstance(row, Place) and isinstance(before, Place):
        return row.address != before.address
    if isinstance(row, Inherited) and isinstance(before, Inherited) and row.jurisdiction:
        return not before.jurisdiction or row.jurisdiction not in before.jurisdiction.lineage
    return False


def _check_retirement(row: AuditedModel) -> None:
    if found := in_words(needing(row)):
        sent = isinstance(row, ResponseType) and plans_using(row).exists()
        raise Conflict(
            f"{row} is still {'sent' if sent else 'used'} by {'; '.join(found)}. "
            "Change or retire those first."
        )
    if isinstance(row, Channel):
        check_last_channel(row)
    if isinstance(row, Mode):
        for switch in in_force():
            if switch.mode == row:
                raise Conflict(f"{switch.jurisdiction.name} is in {row} mode. Switch back first.")

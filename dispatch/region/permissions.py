"""Who may see and edit which configuration. Every route calls `require_edit` before it writes."""

from django.db import models

from dispatch.region.models import (
    Boundary,
    Jurisdiction,
    NerisConnection,
    Pager,
    PremiseNote,
    Recipient,
    Staffing,
    Unit,
    User,
)
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, Forbidden

# The links that place a row in a jurisdiction. A zone is one, since its plans hold throughout it.
PLACING_FIELDS = ("jurisdiction", "station", "zone", "zone_group", "checklist", "unit")
# These decide who gets in and what goes out, and hold secrets: a webhook's address is often one.
ADMINISTERED = (User, Pager, NerisConnection, Recipient)
LOCKOUT = "You cannot retire your own account or change its role. Ask another administrator."


def owners(row: models.Model) -> set[int | None]:
    """The keys of the jurisdictions that a row belongs to. None stands for the whole region."""
    if isinstance(row, Jurisdiction):
        return {row.pk}
    if isinstance(row, ADMINISTERED):
        return {None}
    if isinstance(row, Unit):
        return owners(row.station) if row.station_id else {None}
    if isinstance(row, Boundary) and row.zone and not row.jurisdiction_id:
        return owners(row.zone)
    if isinstance(row, Staffing):
        return owners(row.unit) if row.unit_id else {None}
    if checklist := getattr(row, "checklist", None):
        return owners(checklist)
    zone = getattr(row, "zone", None) or getattr(row, "zone_group", None)
    return {getattr(row, "jurisdiction_id", None), *(owners(zone) if zone else ())}


def may_view(user: User, model: type[models.Model]) -> bool:
    if model is PremiseNote:  # Gate codes and residents' health: for those who use or keep them.
        return user.may(Right.WORK) or user.may(Right.CONFIGURE)
    return user.may(Right.ADMINISTER if model in ADMINISTERED else Right.READ)


def may_edit(user: User, row: models.Model) -> bool:
    """An administrator edits everything, and a planner what lies wholly in their jurisdiction."""
    if user.may(Right.ADMINISTER):
        return True
    return _is_planner(user) and owners(row) == {user.jurisdiction_id}


def may_add(user: User, model: type[models.Model]) -> bool:
    """Whether some new row of this table would pass `may_edit`."""
    if user.may(Right.ADMINISTER):
        return True
    placed = any(field.name in PLACING_FIELDS for field in model._meta.fields)
    return _is_planner(user) and placed and model not in ADMINISTERED


def require_add(user: User, model: type[models.Model]) -> None:
    if not may_add(user, model):
        raise _refusal(user)


def require_edit(user: User, row: models.Model) -> None:
    """Judge a row both as it is on file and as it would be saved, so none moves in or out."""
    if not may_edit(user, row):
        raise _refusal(user)
    if not user.may(Right.ADMINISTER):
        on_file = type(row)._default_manager.filter(pk=row.pk).first()
        if on_file and not may_edit(user, on_file):
            raise _refusal(user)
        if isinstance(row, Jurisdiction) and row.parent_id != getattr(on_file, "parent_id", None):
            raise Forbidden("Only an administrator may change a jurisdiction's parent.")
    elif isinstance(row, User) and row.pk == user.pk and not row.may(Right.ADMINISTER):
        raise Conflict(LOCKOUT)


def _refusal(user: User) -> Forbidden:
    if _is_planner(user):
        return Forbidden(f"You may edit only what belongs to {user.jurisdiction}.")
    return Forbidden(f"Your role may not {Right.CONFIGURE.value}.")


def _is_planner(user: User) -> bool:
    return user.may(Right.CONFIGURE) and user.jurisdiction_id is not None

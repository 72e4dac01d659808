"""Who may do what to a draft, and when."""

from typing import Any

from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.drafts.models import Draft
from dispatch.region.models import User
from dispatch.region.permissions import ADMINISTERED, may_add, require_edit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict

WHY_NOT: dict[str, str] = {
    Draft.Status.OPEN: "is open, and neither scheduled nor published",
    Draft.Status.SCHEDULED: "is scheduled. Cancel the schedule to change it",
    Draft.Status.PUBLISHED: "has already been published",
    Draft.Status.ROLLED_BACK: "has been rolled back",
}


def draftable(model: Any) -> bool:
    """Accounts and recipients decide who gets in and what goes out, so they change at once."""
    return issubclass(model, AuditedModel) and model not in ADMINISTERED


def start(name: str, user: User) -> Draft:
    draft = unsaved(name, user)
    draft.save()
    return draft


def unsaved(name: str, user: User) -> Draft:
    scope = None if user.may(Right.ADMINISTER) else user.jurisdiction
    draft = Draft(name=name, author=user, jurisdiction=scope)
    require_edit(user, draft)
    return draft


def open_to(user: User) -> models.QuerySet[Draft]:
    """The drafts that this user may add edits to."""
    drafts = Draft.objects.filter(status=Draft.Status.OPEN)
    if user.may(Right.ADMINISTER):
        return drafts
    return drafts.filter(jurisdiction=user.jurisdiction) if may_add(user, Draft) else drafts.none()


def lock(draft: Draft, user: User, *statuses: str, revision: int | None = None) -> None:
    """Bring the draft up to date and hold it. `revision` is the one that the user was shown."""
    require_edit(user, draft)
    try:
        draft.refresh_from_db(from_queryset=Draft.objects.select_for_update(no_key=True))
    except Draft.DoesNotExist:
        raise Conflict(f'Draft "{draft}" has been discarded.') from None
    if draft.status not in statuses:
        raise Conflict(f'Draft "{draft}" {WHY_NOT[draft.status]}.')
    if revision not in (None, draft.revision):
        raise Conflict("The draft changed after you opened this page. Check it, and try again.")


def revise(draft: Draft) -> None:
    draft.revision += 1
    draft.save(update_fields=["revision"])

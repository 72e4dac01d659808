"""Puts a draft into force, now or later, and takes it out again: each all at once or not at all."""

from dataclasses import replace
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from dispatch.audit.changes import values_of
from dispatch.drafts.access import lock
from dispatch.drafts.applying import applied, lock_rows, refuse, take_all
from dispatch.drafts.collisions import collisions, fingerprint
from dispatch.drafts.models import Draft
from dispatch.drafts.revising import CHANGED_AGAIN, clear_of
from dispatch.drafts.steps import DraftStep
from dispatch.region.models import User
from dispatch.rules.errors import Conflict, NotUnderstood

Status = Draft.Status


@transaction.atomic
def publish(draft: Draft, user: User, revision: int | None = None) -> None:
    lock(draft, user, Status.OPEN, Status.SCHEDULED, revision=revision)
    steps = draft.steps()
    lock_rows(steps)
    _check(steps)
    _note_what_is_replaced(draft)
    refuse(take_all(draft, steps, f'Draft "{draft}", published by {user}'))
    draft.status, draft.failure = Status.PUBLISHED, ""
    draft.publisher, draft.published_at = user, timezone.now()
    draft.save()


@transaction.atomic
def schedule(draft: Draft, user: User, at: datetime, revision: int | None = None) -> None:
    """The draft cannot be changed while it waits, so what is published is what was approved."""
    lock(draft, user, Status.OPEN, revision=revision)
    if at <= timezone.now():
        raise NotUnderstood("That time has passed. Pick a later one, or publish now.")
    _check(draft.steps())
    with applied(draft):
        pass  # Whatever would be refused then is better refused now.
    draft.status, draft.publish_at, draft.publisher, draft.failure = Status.SCHEDULED, at, user, ""
    draft.save()


@transaction.atomic
def unschedule(draft: Draft, user: User) -> None:
    lock(draft, user, Status.SCHEDULED)
    draft.status, draft.publish_at, draft.publisher = Status.OPEN, None, None
    draft.save()


def undoing(draft: Draft, user: User) -> list[DraftStep]:
    return [step.reversed(user) for step in reversed(draft.steps())]


@transaction.atomic
def roll_back(
    draft: Draft, user: User, overwrite: bool = False, seen: str | None = None
) -> list[DraftStep]:
    """Undo a publication. Returns the additions that were retired, being in use by now.

    Collisions refuse it, unless `seen` is their fingerprint. Then `overwrite` says whether the
    later edits are undone too, or stay.
    """
    lock(draft, user, Status.PUBLISHED)
    steps = undoing(draft, user)
    lock_rows(steps)
    if found := collisions(steps):
        if seen != fingerprint(found):
            raise Conflict(" ".join([*map(str, found), *([CHANGED_AGAIN] if seen else [])]))
        for step in dict.fromkeys(collision.step for collision in found):
            own = [collision for collision in found if collision.step is step]
            if not overwrite or own[0].field is None:
                rest = clear_of(step, own)
                place = steps.index(step)
                steps[place : place + 1] = [replace(step, after=rest)] if rest else []
    why = f'Rollback of draft "{draft}"'
    faults = take_all(draft, steps, why)
    in_use = [step for step in faults if step.after is None]
    again = [replace(step, after={"retired": True}) if step in in_use else step for step in faults]
    refuse(take_all(draft, again, why))
    draft.status = Status.ROLLED_BACK
    draft.rolled_back_by, draft.rolled_back_at = user, timezone.now()
    draft.save()
    return in_use


@transaction.atomic
def reopen(draft: Draft, user: User) -> None:
    """Make a draft that was rolled back open again, to correct it and have another go."""
    lock(draft, user, Status.ROLLED_BACK)
    for edit in draft.edits.all():
        step = edit.step
        if step.before is None and (kept := step.row()):
            now, wanted = values_of(step.model, kept), step.after or {}
            edit.after = {name: value for name, value in wanted.items() if value != now[name]}
            edit.before = {name: now[name] for name in edit.after}
            edit.save(update_fields=["before", "after"])
    draft.edits.filter(after={}).delete()
    draft.status, draft.revision = Status.OPEN, draft.revision + 1
    draft.publish_at = draft.publisher = draft.published_at = None
    draft.rolled_back_by = draft.rolled_back_at = None
    draft.save()


def _check(steps: list[DraftStep]) -> None:
    if not steps:
        raise Conflict("The draft has no edits.")
    if found := collisions(steps):
        raise Conflict(" ".join(map(str, found)))


def _note_what_is_replaced(draft: Draft) -> None:
    """Forget whatever someone has already done directly, so that a rollback leaves it be."""
    for edit in draft.edits.all():
        step = edit.step
        if step.before is None:
            continue
        if row := step.row():
            now = values_of(step.model, row)
            if step.after is not None:
                edit.after = {name: new for name, new in step.after.items() if new != now[name]}
                edit.before = {name: now[name] for name in edit.after}
        if row and edit.before:
            edit.save(update_fields=["before", "after"])
        else:
            edit.delete()

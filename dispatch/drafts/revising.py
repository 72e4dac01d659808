"""Takes edits out of a draft, and settles their collisions."""

from django.db import transaction

from dispatch.audit.changes import values_of
from dispatch.drafts.access import lock, revise
from dispatch.drafts.collisions import Collision, collisions, fingerprint
from dispatch.drafts.models import Draft, Edit
from dispatch.drafts.steps import DraftStep, Values
from dispatch.region.models import User
from dispatch.rules.errors import Conflict

CHANGED_AGAIN = "There have been more edits since you opened this page. Check them, and try again."


@transaction.atomic
def remove(draft: Draft, user: User, key: int) -> None:
    lock(draft, user, Draft.Status.OPEN)
    _edit(draft, key).delete()
    revise(draft)


@transaction.atomic
def discard(draft: Draft, user: User) -> None:
    lock(draft, user, Draft.Status.OPEN)
    draft.delete()


@transaction.atomic
def settle(draft: Draft, user: User, key: int, overwrite: bool, seen: str) -> None:
    """Where an edit collides, keep either its values (`overwrite`) or the later ones."""
    lock(draft, user, Draft.Status.OPEN)
    edit = _edit(draft, key)
    step = edit.step
    found = [
        collision
        for collision in collisions(draft.steps())
        if (collision.step.model, collision.step.key) == (step.model, step.key)
    ]
    if not found or fingerprint(found) != seen:
        raise Conflict(CHANGED_AGAIN)
    if found[0].twin:
        edit.key = found[0].record.id
        _relink(draft, step, edit.key)
    edit.before, edit.after = _over(step, found) if overwrite else _around(step, found)
    if edit.before or edit.after:
        edit.save()
    else:
        edit.delete()
    revise(draft)


def _edit(draft: Draft, key: int) -> Edit:
    edit = draft.edits.filter(pk=key).first()
    if edit is None:
        raise Conflict("That edit is no longer in the draft.")
    return edit


def _over(step: DraftStep, found: list[Collision]) -> tuple[Values | None, Values | None]:
    """The step as if it had been written after the later edits."""
    last = step.model.history.filter(id=found[0].record.id).latest("history_id")
    now = values_of(step.model, last)
    if step.after is None:
        return now, None
    if last.history_type == "-":
        return None, now | step.after
    after = {name: value for name, value in step.after.items() if value != now[name]}
    return {name: now[name] for name in after}, after


def _around(step: DraftStep, found: list[Collision]) -> tuple[Values, Values]:
    rest = clear_of(step, found)
    return {name: (step.before or {})[name] for name in rest}, rest


def clear_of(step: DraftStep, found: list[Collision]) -> Values:
    """What is left of a step's values when it gives way to the edits that it collides with."""
    taken = {collision.field for collision in found}
    if None in taken:
        return {}
    return {name: value for name, value in (step.after or {}).items() if name not in taken}


def _relink(draft: Draft, added: DraftStep, twin: int) -> None:
    """Edits that link to a row which the draft was to add now link to its twin."""
    for edit in draft.edits.all():
        links = [f.name for f in edit.step.model._meta.fields if f.related_model is added.model]
        moved = {name: twin for name in links if (edit.after or {}).get(name) == added.key}
        if moved:
            edit.after = (edit.after or {}) | moved
            edit.save(update_fields=["after"])

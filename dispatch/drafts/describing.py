"""A draft's edits as people read them, field by field, with what stands in their way."""

from dataclasses import dataclass
from typing import Any

from django.utils.text import capfirst

from dispatch.audit.changes import edited_fields, nameable, values_of
from dispatch.drafts.applying import applied
from dispatch.drafts.collisions import Collision, collisions, fingerprint
from dispatch.drafts.models import Draft, Edit
from dispatch.drafts.steps import DraftStep, Values


@dataclass(frozen=True)
class FieldChange:
    label: str
    before: str
    after: str
    # What a later edit has made it, if that collides.
    now: str | None


@dataclass(frozen=True)
class Described:
    edit: Edit
    step: DraftStep
    lines: list[FieldChange]
    collisions: list[Collision]
    fault: str

    @property
    def opts(self) -> Any:
        return self.step.model._meta

    @property
    def action(self) -> str:
        if self.step.after is None:
            return "Delete"
        if self.step.before is None:
            return "Add"
        return {True: "Retire", False: "Restore", None: "Change"}[self.step.after.get("retired")]

    @property
    def seen(self) -> str:
        return fingerprint(self.collisions)


def describe(draft: Draft) -> list[Described]:
    """A pending draft's collisions are with its publication, a published one's with rollback."""
    edits = list(draft.edits.select_related("author"))
    steps = [edit.step for edit in edits]
    found, faults = [], {}
    if draft.is_pending:
        found = collisions(steps)
        with applied(draft, strict=False) as refused:
            faults = {(step.model, step.key): cause for step, cause in refused.items()}
    elif draft.status == Draft.Status.PUBLISHED:
        found = collisions([step.reversed(step.author) for step in steps])
    described = []
    for edit, step in zip(edits, steps, strict=True):
        own = [c for c in found if (c.step.model, c.step.key) == (step.model, step.key)]
        fault = "" if own else faults.get((step.model, step.key), "")
        described.append(Described(edit, step, _lines(step, own, steps), own, fault))
    return described


def _lines(step: DraftStep, found: list[Collision], steps: list[DraftStep]) -> list[FieldChange]:
    before, after = step.before or {}, step.after or {}
    now: Values = {}
    for collision in found:
        theirs = values_of(step.model, collision.record)
        if collision.field:
            now[collision.field] = theirs[collision.field]
        elif collision.twin:
            now = {name: theirs[name] for name in before | after}
    return [
        FieldChange(
            str(capfirst(field.verbose_name)),
            _in_words(field, before.get(name), steps, "before"),
            _in_words(field, after.get(name), steps, "after"),
            _in_words(field, now[name], [], "before") if name in now else None,
        )
        for field in edited_fields(step.model)
        for name in [field.name]
        if name in now or not (_blank(before.get(name)) and _blank(after.get(name)))
    ]


def _blank(value: Any) -> bool:
    return value is False or value in (None, "", [])


def _in_words(field: Any, value: Any, steps: list[DraftStep], side: str) -> str:
    if value is None:
        return ""
    if field.is_relation:
        return _linked(field.related_model, value, steps, side)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " ".join(map(str, value))
    return str(dict(field.flatchoices).get(value, value))


def _linked(model: Any, key: int, steps: list[DraftStep], side: str) -> str:
    """A linked row's name, even if only the draft has it. A response type adds what it sends."""
    row = nameable(model).filter(pk=key).first()
    step = next((step for step in steps if (step.model, step.key) == (model, key)), None)
    name = str(row) if row else step.subject if step else "(deleted)"
    drafted = getattr(step, side, None) or {}
    sends = drafted.get("requirements", getattr(row, "requirements", ""))
    return f"{name}: {sends}" if sends else name

"""Where a step would undo an edit that was made after it was written."""

from dataclasses import dataclass
from typing import Any
from zlib import crc32

from django.db import models
from django.utils import timezone
from django.utils.text import capfirst

from dispatch.audit.changes import HistoryRow, values_of
from dispatch.audit.secrets import secret_fields
from dispatch.audit.versions import record_that_set
from dispatch.drafts.steps import DraftStep


@dataclass(frozen=True)
class Collision:
    """`field` is None when the later edit deleted the row, or added its twin."""

    step: DraftStep
    record: HistoryRow
    field: str | None = None

    @property
    def twin(self) -> bool:
        return bool(self.record.id != self.step.key)

    @property
    def what(self) -> str:
        if self.field:
            label = capfirst(self.step.model._meta.get_field(self.field).verbose_name)
            return f"{label} was changed"
        return "It was also added" if self.twin else "It was deleted"

    def __str__(self) -> str:
        when = timezone.localtime(self.record.history_date)
        who = self.record.history_author
        return f"{self.step}: {self.what} by {who} at {when:%Y-%m-%d %H:%M %Z}."


def collisions(steps: list[DraftStep]) -> list[Collision]:
    """A later edit of another field is no collision, and nor is one that agrees."""
    return [collision for step in steps for collision in _of(step, steps)]


def fingerprint(found: list[Collision]) -> str:
    """Sent back with a decision, so that it covers only the collisions that were shown."""
    seen = sorted((c.step.model._meta.label, c.record.pk, c.field or "") for c in found)
    return str(crc32(repr(seen).encode()))


def _of(step: DraftStep, steps: list[DraftStep]) -> list[Collision]:
    if step.before is None:
        twin = _twin(step, steps)
        return [Collision(step, twin.history.latest("history_id"))] if twin else []
    history = step.model.history.filter(id=step.key).order_by("-history_id")
    row = step.row()
    if row is None:
        return [] if step.after is None else [Collision(step, history[0])]
    now, wanted = values_of(step.model, row), step.after or {}
    now |= {each.name: each.for_history(now[each.name]) for each in secret_fields(step.model)}
    return [
        Collision(step, record_that_set(row, name), name)
        for name, then in step.before.items()
        if now[name] not in (then, wanted.get(name, then))
    ]


def _twin(step: DraftStep, steps: list[DraftStep]) -> Any:
    """A row that holds the code, or the place, that an addition needs."""
    meta, values = step.model._meta, step.after or {}
    keys = [[field.name] for field in meta.fields if field.unique and not field.primary_key]
    keys += [[*c.fields] for c in meta.constraints if isinstance(c, models.UniqueConstraint)]
    others = step.model.objects.exclude(pk__in=[s.key for s in steps if s.model is step.model])
    for names in keys:
        known = names and all(name in values for name in names)
        if known and (twin := others.filter(**{name: values[name] for name in names}).first()):
            return twin
    return None

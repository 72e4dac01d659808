"""Rows that an import added and nobody used, but that the unit log names for good.

The database logs each change of a unit's station, and no line of that log is ever removed.
"""

from dataclasses import replace
from typing import Any

from dispatch.audit.editing import Source
from dispatch.drafts.applying import Faults, take_steps
from dispatch.drafts.steps import DraftStep
from dispatch.incidents.models import UnitLog
from dispatch.plans.dependents import linked_to, lost_without
from dispatch.region.models import Jurisdiction, Station, Unit

AUTOMATIC = "configuration"  # the actor of the lines that the database writes
_REASON = "Retired in place of being removed"


def retire_traced(faults: Faults, scope: Jurisdiction | None, why: str) -> list[str]:
    """Settle the removals that only such lines prevent, and say what became of each row."""
    notes = []
    order: list[Any] = [Unit, Station]
    for step in sorted(faults, key=lambda s: order.index(s.model) if s.model in order else 2):
        if step.after is not None or not _only_traced(step):
            continue
        if step.model in order:
            retiring = replace(step, after={"retired": True}, reason=_REASON)
            if take_steps([retiring], scope, why, Source.IMPORT):
                continue
            name = f"{step.model.__name__} {step.row().code}"
            notes.append(f"{name} is retired and not removed, because the unit log names it.")
        else:
            notes.append(f"{step} stays, because a retired unit or station names it.")
        del faults[step]
    return notes


def retired_by_undoing(row: Any) -> bool:
    return bool(row.retired and (row.history.first().history_change_reason or "").endswith(_REASON))


def _only_traced(step: DraftStep) -> bool:
    row, traced = step.row(), False
    for rows in (*linked_to(row), *lost_without(row)):
        if rows.model is UnitLog:
            is_used = rows.exclude(actor=AUTOMATIC).exists()
        elif rows.model in (Unit, Station):
            is_used = not all(map(retired_by_undoing, rows))
        else:
            is_used = rows.exists()
        if is_used:
            return False
        traced = traced or rows.exists()
    return traced

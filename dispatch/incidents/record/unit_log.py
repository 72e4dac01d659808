"""Every change of a unit's status, and its line in the unit log."""

from typing import Any

from django.utils import timezone

from dispatch.incidents.models import UnitLog, UnitState
from dispatch.region.actors import Actor
from dispatch.rules.statuses import UnitStatus


def move_status(
    state: UnitState, actor: Actor, status: UnitStatus, text: str, **changes: Any
) -> None:
    """The only place where a unit's status changes, so that none escapes the log."""
    left = state.assignment
    changes = {"reason": "", "expected_back_at": None, "crew_on": None} | changes
    state.change(status=status.value, since=timezone.now(), **changes)
    assignment = state.assignment or left
    log_unit(state, actor, text, assignment.incident_id if assignment else None)


def log_unit(state: UnitState, actor: Actor, text: str, incident_id: int | None = None) -> None:
    line = UnitLog(
        unit_id=state.unit_id,
        at=timezone.now(),
        status=state.status,
        station_id=state.station_id,
        incident_id=incident_id,
        actor=actor.name,
        text=text,
    )
    line.save()

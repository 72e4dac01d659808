"""Every change of a unit's status, and its line in the unit log."""

from collections.abc import Sequence
from typing import Any

from django.db.models import OuterRef, Subquery
from django.utils import timezone

from dispatch.incidents.models import Assignment, UnitLog, UnitState
from dispatch.incidents.record.changes import changes
from dispatch.region.actors import Actor
from dispatch.rules.statuses import AVAILABLE, UnitStatus


def move_status(state: UnitState, actor: Actor, status: UnitStatus, text: str, **more: Any) -> None:
    """A unit's status changes only in this module, so that none escapes the log."""
    left = state.assignment
    if (state.status in AVAILABLE) != (status in AVAILABLE) or "moved_to" in more:
        changes().availability = True
    state.change(**_values(status) | more)
    assignment = state.assignment or left
    log_unit(state, actor, text, assignment.incident_id if assignment else None)


def mark_dispatched(
    states: Sequence[UnitState], assignments: Sequence[Assignment], actor: Actor
) -> None:
    """In two queries, however many units go."""
    values, lines = _values(UnitStatus.DISPATCHED), []
    changes().availability = True
    for state, assignment in zip(states, assignments, strict=True):
        vars(state).update(status=values["status"], since=values["since"])
        state.assignment = assignment
        text = f"{state.unit} dispatched to {assignment.incident}."
        lines.append(_line(state, actor, text, assignment.incident_id))
    its_own = Assignment.objects.open().filter(unit=OuterRef("unit")).values("pk")
    UnitState.objects.filter(pk__in=[state.pk for state in states]).update(
        **values, assignment=Subquery(its_own)
    )
    UnitLog.objects.bulk_create(lines)


def log_unit(state: UnitState, actor: Actor, text: str, incident_id: int | None = None) -> None:
    _line(state, actor, text, incident_id).save()


def _values(status: UnitStatus) -> dict[str, Any]:
    no_absence = {"reason": "", "expected_back_at": None, "crew_on": None}
    return {"status": status.value, "since": timezone.now(), **no_absence}


def _line(state: UnitState, actor: Actor, text: str, incident_id: int | None) -> UnitLog:
    return UnitLog(
        unit_id=state.unit_id,
        at=timezone.now(),
        status=state.status,
        station_id=state.station_id,
        incident_id=incident_id,
        actor=actor.name,
        text=text,
    )

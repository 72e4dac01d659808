"""The time at which something really happened, when it is logged late."""

from datetime import datetime, timedelta

from django.utils import timezone

from dispatch.incidents.models import Incident, UnitState
from dispatch.rules.clock_times import read_past_time
from dispatch.rules.run_times import after_all
from dispatch.rules.schedules import duration

# A clock time typed on an old incident is of its own day, not of today.
AFTER_CLOSING = timedelta(hours=12)


def during(incident: Incident, typed: str) -> datetime:
    """Not before the call was received, and not in the future."""
    latest = timezone.now()
    if incident.closed_at:
        latest = min(latest, incident.closed_at + AFTER_CLOSING)
    return read_past_time(typed, incident.jurisdiction.policy.tzinfo, incident.received_at, latest)


def of_status(state: UnitState, typed: str) -> datetime:
    """Of the unit's next status."""
    if not typed:
        return timezone.now()
    if assignment := state.assignment:
        incident, times = assignment.incident, dict(assignment.times)
        if len(assignment.incident.entries.filter(unit=state.unit, code=state.status)[:2]) > 1:
            times[f"{state.status}_at"] = state.since  # It has been in this status before.
        return after_all(during(incident, typed), times, incident.jurisdiction.policy.tzinfo)
    zone, now = state.unit.station.jurisdiction.policy.tzinfo, timezone.now()
    at = read_past_time(typed, zone, min(state.since, now - AFTER_CLOSING), now)
    return after_all(at, {state.status: state.since}, zone)


def remark(at: datetime) -> str:
    late = (timezone.now() - at).total_seconds()
    return f" Logged {duration(late)} late." if late >= 1 else ""

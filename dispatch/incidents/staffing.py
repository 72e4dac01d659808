"""The head count or the number of crews that applies now, and where it comes from."""

from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from dispatch.incidents.models import CrewCount, UnitState
from dispatch.region.roster import Listed, Post


class Count(NamedTuple):
    number: int | None
    source: str = "by default"
    until: datetime | None = None  # of one that was reported


def head_count(state: UnitState, unit: Listed) -> Count:
    """For its next call. On a call, it has the count that its assignment keeps."""
    now = timezone.now()
    if state.staffed_until and state.staffed_until > now:
        return Count(state.staffed, "as reported", state.staffed_until)
    staffed, _delay, schedule = unit.crewing_at(now)
    return Count(staffed, f"by the schedule {schedule}") if schedule else Count(staffed)


def crews_at(station: Post, reported: CrewCount | None) -> Count:
    if reported and reported.until > timezone.now():
        return Count(reported.crews, "as reported", reported.until)
    return Count(station.crews)

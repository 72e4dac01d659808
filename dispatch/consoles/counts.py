"""Head counts and crews as the screens show them: only where they are in use."""

from dataclasses import dataclass

from dispatch.incidents.models import CrewCount, UnitState
from dispatch.incidents.staffing import Count, crews_at, head_count
from dispatch.live.memory import remembered
from dispatch.region.roster import Roster, roster


@dataclass(frozen=True)
class Control:
    """A count, with the keys that change it."""

    count: Count
    route: str
    code: str
    slug: str
    field: str
    jurisdiction_id: int


@remembered
def _roster() -> Roster:
    return roster()


@remembered
def _reported_crews() -> dict[int, CrewCount]:
    return CrewCount.objects.in_bulk()


def on_board(state: UnitState) -> Control | None:
    if (unit := _roster().units.get(state.unit_id)) is None:
        return None
    count = head_count(state, unit)
    if state.assignment and state.assignment.staffed != count.number:
        count = Count(state.assignment.staffed, "on this call")
    if count.number is None and unit.most_staffed is None:
        return None
    return Control(count, "unit-action", unit.code, "staff", "staffed", unit.home.jurisdiction_id)


def crews(station_id: int) -> Control | None:
    if (post := _roster().posts.get(station_id)) is None:
        return None
    count = crews_at(post, _reported_crews().get(station_id))
    if count.number is None:
        return None
    return Control(count, "station-action", post.code, "crews", "crews", post.jurisdiction_id)

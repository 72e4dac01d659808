"""The two reasons for move-ups that no single incident shows."""

from collections.abc import Collection, Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from django.utils import timezone

from dispatch.incidents.coverage.picture import FirstDueArea, Picture
from dispatch.incidents.models import CoverageGap, UnitState
from dispatch.rules.coverage import clusters
from dispatch.rules.schedules import duration

NO_END = datetime.max.replace(tzinfo=UTC)


class Gap(NamedTuple):
    kind: str
    areas: frozenset[str]
    why: str


def gaps_in(picture: Picture) -> list[Gap]:
    return [*_compromised(picture), *_long_vacant(picture)] if picture.has_vacancy else []


def _compromised(picture: Picture) -> Iterator[Gap]:
    """An area is judged with its neighbours: one engine out on a call is an ordinary day."""
    areas, neighbours = picture.areas, picture.ground.neighbours

    def is_compromised(code: str) -> bool:
        around = [areas[each] for each in (code, *neighbours[code])]
        limit = areas[code].station.jurisdiction.policy.compromised_percent
        lost, usual = sum(area.lost for area in around), sum(area.usual for area in around)
        return bool(limit and areas[code].lost) and 100 * lost >= limit * usual

    hit = set(filter(is_compromised, neighbours))
    for group in clusters((one, other) for one in hit for other in (one, *neighbours[one] & hit)):
        why = f"coverage is compromised around {_names(picture, group)}"
        yield Gap(CoverageGap.Kind.COMPROMISED, group, why)


def _long_vacant(picture: Picture) -> Iterator[Gap]:
    vacant = {code: _vacancy(area) for code, area in picture.areas.items() if area.vacant}

    def limit(codes: Collection[str]) -> int:
        return min(picture.stations[code].jurisdiction.policy.uncovered_seconds for code in codes)

    def both_too_long(one: str, other: str) -> bool:
        starts, ends = zip(vacant[one], vacant[other], strict=True)
        return bool((min(ends) - max(starts)).total_seconds() > limit((one, other)))

    adjacent = [
        (one, other)
        for one in vacant
        for other in picture.ground.neighbours.get(one, set()) & vacant.keys()
    ]
    for group in clusters(pair for pair in adjacent if both_too_long(*pair)):
        why = (
            f"the adjacent first-due areas of {_names(picture, group)} will be uncovered"
            f" for more than {duration(limit(group))}"
        )
        yield Gap(CoverageGap.Kind.ADJACENT, group, why)


def _vacancy(area: FirstDueArea) -> tuple[datetime, datetime]:
    """From when the last of its engines left until the first can be expected back."""
    left, back = zip(*map(_absence, area.own), strict=True)
    return max(left), min(back)


def _absence(state: UnitState) -> tuple[datetime, datetime]:
    now = timezone.now()
    if state.assignment is None:
        return state.since, max(state.expected_back_at or now, now)
    status = state.assignment.incident.status
    return state.assignment.sent_at, NO_END if status and status.working_fire else now


def _names(picture: Picture, codes: Collection[str]) -> str:
    *others, last = (str(row) for code, row in picture.stations.items() if code in codes)
    return f"{', '.join(others)} and {last}" if others else last

"""Who would have been sent to a past call, under today's configuration and under a draft's."""

from collections.abc import Collection, Sequence
from operator import itemgetter
from typing import NamedTuple

from dispatch.incidents.recommend.aid import Aid
from dispatch.review.preview.setup import Setup, Vehicle
from dispatch.review.replay import Moment, PastCall
from dispatch.rules.distance import estimated_seconds, miles_between
from dispatch.rules.notation import Item, read
from dispatch.rules.selection import Candidate, Selection, select

Point = tuple[float, float]
Nearby = tuple[float, Vehicle]


class Outcome(NamedTuple):
    response_type: str  # blank when no plan applies
    requirements: str
    selection: Selection


class Distances(dict[Point, float]):
    """Miles from one call, each worked out when first asked for."""

    def __init__(self, scene: Point) -> None:
        self.scene = scene

    def __missing__(self, station: Point) -> float:
        miles = self[station] = miles_between(*self.scene, *station)
        return miles


class Comparison:
    def __init__(self, today: Setup, draft: Setup) -> None:
        self.today, self.draft = today, draft
        self._same_fleet = (today.vehicles, today.points) == (draft.vehicles, draft.points)
        homes = {vehicle.pk: vehicle.home for vehicle in today.vehicles}
        # The log says where these were, but the question is how they would do from the new station.
        self._rehoused = {v.pk for v in draft.vehicles if homes.get(v.pk, v.home) != v.home}

    def outcomes(self, call: PastCall, scene: Point, moment: Moment) -> tuple[Outcome, Outcome]:
        distances = Distances(scene)
        code, wanted = _plan(self.today, call, moment)
        selection = _select(self.today, wanted, call, moment, distances)
        before = Outcome(code, wanted, selection)

        code, wanted = _plan(self.draft, call, moment)
        same_units = self._same_fleet and self.today.aid(call) == self.draft.aid(call)
        same_order = self.today.turns(call) == self.draft.turns(call)
        if wanted != before.requirements or not (same_units and same_order):
            selection = _select(self.draft, wanted, call, moment, distances, self._rehoused)
        return before, Outcome(code, wanted, selection)


def _plan(setup: Setup, call: PastCall, moment: Moment) -> tuple[str, str]:
    if response := setup.response(call, moment):
        return response.response_type.code, response.response_type.requirements
    return "", ""


def _select(
    setup: Setup,
    requirements: str,
    call: PastCall,
    moment: Moment,
    distances: Distances,
    at_home: Collection[int] = (),
) -> Selection:
    aid, points = setup.aid(call), setup.points
    crews_out = {crew for unit, crew in setup.crews.items() if unit in moment.on_calls}
    free, due, turns = [], setup.turns(call), {}
    for vehicle in setup.named_by(requirements):
        unit = vehicle.pk
        if unit in moment.on_calls or unit in moment.unavailable:
            continue
        if vehicle.crew in crews_out or vehicle.owner in aid.needs_approval:
            continue
        station = vehicle.home if unit in at_home else moment.stations.get(unit, vehicle.home)
        free.append((distances[points.get(station) or points[vehicle.home]], vehicle))
        turns[vehicle.code] = due.get(station, 0)
    if due:
        fleet = [unit._replace(turn=turns[unit.unit]) for unit in _candidates(free, aid)]
        return select(read(requirements), fleet)
    return select_nearest_first(requirements, free, aid)


def select_nearest_first(requirements: str, free: Sequence[Nearby], aid: Aid) -> Selection:
    """The selection over all of `free`, which the nearest few usually settle.

    Selection walks outwards and stops when nothing is wanted, so farther units change nothing
    once every slot is filled. The exception is a shared crew, whose other vehicle may be anywhere.
    """
    items = read(requirements)
    free = sorted(free, key=itemgetter(0))
    few = 3 * sum(item.count for item in items)
    while 0 < few < len(free) and free[few][0] == free[few - 1][0]:
        few += 1  # equally close units are rivals, so a station is never split
    if few < len(free) and all(map(_is_settled_nearby, items)):
        selection = select(items, _candidates(free[:few], aid))
        crewed = {vehicle.code for _, vehicle in free[:few] if vehicle.crew}
        filled = not (selection.shortfall or selection.out_of_range)
        if filled and not any(pick.unit in crewed for pick in selection.picks):
            return selection
    return select(items, _candidates(free, aid))


def _is_settled_nearby(item: Item) -> bool:
    """A farther unit may be a better choice, or set the limit for the closer ones."""
    return not (item.groups or item.otherwise or item.plus_closer)


def _candidates(free: Sequence[Nearby], aid: Aid) -> list[Candidate]:
    return [
        Candidate(
            v.code,
            v.capabilities,
            miles,
            estimated_seconds(miles),
            v.rank,
            v.crew,
            v.owner in aid.one_way,
        )
        for miles, v in free
    ]

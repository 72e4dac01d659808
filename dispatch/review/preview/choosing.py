"""Live dispatch's fleet and selection, at a past moment."""

from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from operator import itemgetter
from typing import NamedTuple

from dispatch.geo.roads import Point
from dispatch.incidents.recommend.aid import Aid
from dispatch.incidents.recommend.fleet import AsOf, Doing, Fleet
from dispatch.review.preview.setup import Setup, Vehicle
from dispatch.review.preview.travel import Travels
from dispatch.review.replay import Moment
from dispatch.rules.distance import estimated_seconds
from dispatch.rules.notation import Item, read
from dispatch.rules.reservations import Claimant, Reservations
from dispatch.rules.selection import Candidate, Selection, select
from dispatch.rules.statuses import UnitStatus

Nearby = tuple[float, Vehicle]


class Waiting(NamedTuple):
    """A call whose units were recommended, and not yet sent."""

    call: Claimant
    until: datetime | None
    units: tuple[str, ...]


class Question(NamedTuple):
    """All that a selection depends on, beside the fleet's configuration and its log."""

    requirements: str
    point: Point
    aid: Aid
    turns: dict[str, int]
    on_calls: Collection[int]
    call: Claimant
    waiting: Sequence[Waiting]


def answer(
    asked: Question,
    setup: Setup,
    at: datetime,
    moment: Moment,
    roads: Travels,
    rehoused: Collection[int] = (),
) -> Selection:
    """The `rehoused` answer from their own stations, wherever the log says that they were."""
    listed, items = setup.roster, read(asked.requirements)
    if not items:
        return select(items, [])
    travels = roads.to(asked.point, at)
    moved = {
        key: station
        for key, station in moment.stations.items()
        if (unit := listed.units.get(key)) and station != unit.home.key
        if key not in rehoused and station in listed.posts
    }
    doing = {
        key: Doing.plainly(UnitStatus.IN_QUARTERS, at, moved_to=to) for key, to in moved.items()
    }
    doing |= dict.fromkeys(
        asked.on_calls, Doing.plainly(UnitStatus.RESPONDING, at, incident="other")
    )
    away = {*asked.on_calls, *moment.unavailable}
    reservations = Reservations()
    for other in asked.waiting:
        reservations.add(other.call, other.units)
    reserved = {u for other in asked.waiting for u in other.units if setup.keys[u] not in away}

    def offered(vehicles: Sequence[Nearby]) -> list[Candidate]:
        codes = reserved.union(vehicle.code for _seconds, vehicle in vehicles)
        fleet = Fleet(codes, AsOf(at, listed, doing))
        found = fleet.measured(codes, asked.aid, asked.turns, lambda origins: travels)
        return reservations.applied(found, asked.call)

    free = [
        (travels[listed.posts[moved.get(v.pk, v.home)].point].seconds, v)
        for v in setup.named_by(asked.requirements)
        if v.pk not in away and v.owner not in asked.aid.needs_approval
    ]
    return select(items, offered(free)) if asked.turns else _nearest_first(items, free, offered)


def select_nearest_first(requirements: str, free: Sequence[Nearby], aid: Aid) -> Selection:
    """For vehicles of which only the miles are known."""

    def offered(vehicles: Sequence[Nearby]) -> list[Candidate]:
        return [
            Candidate(
                v.code, v.capabilities, miles[v.code], s, v.rank, v.crew, v.owner in aid.one_way
            )
            for s, v in vehicles
        ]

    miles = {vehicle.code: far for far, vehicle in free}
    timed = [(estimated_seconds(far), vehicle) for far, vehicle in free]
    return _nearest_first(read(requirements), timed, offered)


def _nearest_first(
    items: Sequence[Item],
    free: Sequence[Nearby],
    offered: Callable[[Sequence[Nearby]], list[Candidate]],
) -> Selection:
    """The selection over all of `free`, by seconds of travel, which the nearest few usually settle.

    Selection walks outwards and stops when nothing is wanted, so farther units change nothing
    once every slot is filled. The exception is a shared crew, whose other vehicle may be anywhere.
    """
    free = sorted(free, key=itemgetter(0))
    few = 3 * sum(item.count for item in items)
    if few < len(free) and all(map(_is_settled_nearby, items)):
        nearest = offered(free[:few])
        selection = select(items, nearest)
        sharing = {unit.unit for unit in nearest if unit.crew or unit.crews_left is not None}
        settled = all(p.seconds < free[few][0] and p.unit not in sharing for p in selection.picks)
        if settled and not (selection.shortfall or selection.out_of_range):
            return selection
    return select(items, offered(free))


def _is_settled_nearby(item: Item) -> bool:
    """A farther unit may be a better choice, or set the limit for the closer ones."""
    return not (item.groups or item.otherwise or item.if_closer or item.plus_closer)

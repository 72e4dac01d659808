"""Coverage at this moment. Reading it takes no lock and changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from dispatch.incidents.coverage.ground import CoverageGround, ground_of, stations_in_use
from dispatch.incidents.models import UnitState
from dispatch.region.models import Station, Unit
from dispatch.rules.coverage import Deployment, Move, Patch, Plan
from dispatch.rules.distance import estimated_seconds, miles_between
from dispatch.rules.statuses import AVAILABLE


class MoveUp(NamedTuple):
    unit: Unit
    source: Station
    target: Station


@dataclass
class FirstDueArea:
    """A station's first-due area. The numbers are weights."""

    station: Station
    own: list[UnitState] = field(default_factory=list)  # the engines quartered here
    free: list[UnitState] = field(default_factory=list)  # those that answer from here now
    weight: int = 0
    usual: int = 0  # reached with every engine at home
    reached: int = 0
    lost: int = 0  # usually reached, and not now

    @property
    def vacant(self) -> bool:
        return bool(self.own) and not self.free


class Pool(NamedTuple):
    """Jurisdictions that count the same type of unit and give each other automatic aid."""

    capability: str
    aid_group: str

    @classmethod
    def at(cls, station: Station) -> "Pool":
        policy = station.jurisdiction.policy
        return cls(policy.coverage_type, policy.aid_group)


class Picture:
    def __init__(self) -> None:
        self.stations = stations_in_use()
        self._pools = {code: Pool.at(station) for code, station in self.stations.items()}
        self._home: dict[Pool, dict[str, list[UnitState]]] = {}
        self._free: dict[Pool, dict[str, list[UnitState]]] = {}
        codes = {station.pk: code for code, station in self.stations.items()}
        states = UnitState.objects.filter(unit__retired=False, unit__station__in=codes)
        states = states.select_related("unit", "assignment__incident__status").order_by("pk")
        for pool in dict.fromkeys(self._pools.values()):
            self._home[pool], self._free[pool] = {}, {}
            for state in states:
                home = codes[state.unit.station_id]
                aids = self._pools[home].aid_group == pool.aid_group
                if pool.capability in state.unit.capabilities and aids:
                    self._home[pool].setdefault(home, []).append(state)
                    if state.status in AVAILABLE and state.station_id in codes:
                        self._free[pool].setdefault(codes[state.station_id], []).append(state)

    @property
    def has_vacancy(self) -> bool:
        """Without one nothing is lost, and that is known without surveying the ground."""
        return any(self._home[pool].keys() - self._free[pool].keys() for pool in self._home)

    @cached_property
    def ground(self) -> CoverageGround:
        return ground_of(list(self.stations.values()))

    def is_reached(self, patch: Patch) -> bool:
        return not patch.stations.isdisjoint(self._free[self._pools[patch.area]])

    def is_usually_reached(self, patch: Patch) -> bool:
        return not patch.stations.isdisjoint(self._home[self._pools[patch.area]])

    @cached_property
    def areas(self) -> dict[str, FirstDueArea]:
        areas = {
            code: FirstDueArea(
                self.stations[code], self._home[pool].get(code, []), self._free[pool].get(code, [])
            )
            for code, pool in self._pools.items()
        }
        for patch in self.ground.patches:
            area = areas[patch.area]
            usual, reached = self.is_usually_reached(patch), self.is_reached(patch)
            area.weight += patch.weight
            area.usual += patch.weight * usual
            area.reached += patch.weight * reached
            area.lost += patch.weight * (usual and not reached)
        return areas

    @cached_property
    def move_ups(self) -> list[MoveUp]:
        if not self.has_vacancy:
            return []
        usual = defaultdict(list)
        for patch in filter(self.is_usually_reached, self.ground.patches):
            usual[self._pools[patch.area]].append(patch)
        return [move for pool in usual for move in self._move_ups_in(pool, usual[pool])]

    def reached_after(self, moves: Iterable[MoveUp]) -> int:
        staffing = {
            pool: Counter({code: len(states) for code, states in free.items()})
            for pool, free in self._free.items()
        }
        for unit, source, target in moves:
            for pool, engines in staffing.items():
                if any(s.unit == unit for s in self._free[pool].get(source.code, ())):
                    engines.update({source.code: -1, target.code: 1})
        return sum(
            patch.weight
            for patch in self.ground.patches
            if any(staffing[self._pools[patch.area]][code] for code in patch.stations)
        )

    def _move_ups_in(self, pool: Pool, patches: Iterable[Patch]) -> Iterable[MoveUp]:
        free = {code: list(states) for code, states in self._free[pool].items()}
        engines = tuple((code, len(states)) for code, states in free.items())
        sites = tuple(
            (code, (station.latitude, station.longitude))
            for code, station in self.stations.items()
            if self._pools[code] == pool
        )
        for source, target in _plan(tuple(patches), engines, sites):
            to = self.stations[target]
            state = min(free[source], key=partial(_reluctance, to))
            free[source].remove(state)
            yield MoveUp(state.unit, self.stations[source], to)


def _reluctance(target: Station, state: UnitState) -> tuple[bool, ...]:
    """Which of a station's engines goes: the least reluctant."""
    unit = state.unit
    return (
        unit.station_id != target.pk,  # It would not be going home.
        state.moved_to_id is None,  # It is no visitor.
        unit.capabilities[0] != Pool.at(target).capability,  # A quint is the ladder too.
        bool(unit.crew),  # Its crew would park another vehicle.
    )


@lru_cache(maxsize=16)
def _plan(
    patches: tuple[Patch, ...],
    engines: tuple[tuple[str, int], ...],
    sites: tuple[tuple[str, tuple[float, float]], ...],
) -> Plan:
    """Cached, because a page is redrawn at every change and few changes move an engine."""
    free: Mapping[str, int] = dict(engines)
    drives = {
        Move(source, target): estimated_seconds(miles_between(*start, *end))
        for source, start in sites
        for target, end in sites
        if source in free and target not in free
    }
    return Deployment(patches, free, drives).suggest()

"""Choosing the closest units that meet a list of requirements: docs/administrator/notation.md."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from operator import attrgetter

from dispatch.rules.candidates import Candidate, Needs
from dispatch.rules.crews import best_walk
from dispatch.rules.notation import Item
from dispatch.rules.reasons import PassedOver, passed_over

__all__ = ["Candidate", "PassedOver", "Pick", "Selection", "select"]


@dataclass(frozen=True)
class Pick:
    unit: str
    miles: float
    seconds: float
    fills: tuple[Item, ...]  # one slot each, the primary first
    estimated: bool = True


@dataclass(frozen=True)
class Selection:
    picks: tuple[Pick, ...]  # the units to add, closest first
    credited: tuple[Pick, ...]  # the assigned units that fill something
    shortfall: tuple[Item, ...]  # one for each unfilled slot that has no range
    out_of_range: tuple[Item, ...]  # one for each unfilled slot that has
    _explain: Callable[[], tuple[PassedOver, ...]] = field(repr=False, compare=False)

    @cached_property
    def passed_over(self) -> tuple[PassedOver, ...]:
        """Every other unit closer than the farthest pick. It can cost more than the picking."""
        return self._explain()


def select(
    items: Sequence[Item],
    candidates: Iterable[Candidate],
    *,
    assigned: Sequence[Candidate] = (),
    extra: Sequence[Item] = (),
) -> Selection:
    """The units to send for `items` and `extra` together.

    Units already `assigned` count towards `items`, at any distance: that is a balance. Only new
    units count towards `extra`: that is a special call or a greater alarm.
    """
    needs = Needs(items, extra)
    fleet = _closest_first(candidates)
    on_incident = {unit.unit for unit in assigned}
    busy_crews = {unit.crew for unit in assigned if unit.crew}
    available = [unit for unit in fleet if not unit.barred]
    if assigned:
        available = [u for u in available if u.unit not in on_incident and u.crew not in busy_crews]
    # Every vehicle that is already on the incident counts, whoever staffs it.
    walk = best_walk(needs, _closest_first(u._replace(crew="") for u in assigned), available)

    def pick(unit: Candidate) -> Pick:
        fills = tuple(map(needs.slot, walk.fills(unit.unit)))
        return Pick(unit.unit, unit.miles, unit.seconds, fills, unit.estimated)

    return Selection(
        picks=tuple(map(pick, walk.picks)),
        credited=tuple(map(pick, walk.credited)),
        shortfall=tuple(needs.slot(i) for i in walk.unfilled if i not in needs.ranged),
        out_of_range=tuple(needs.slot(i) for i in walk.unfilled if i in needs.ranged),
        _explain=partial(passed_over, needs, fleet, tuple(assigned), walk.picks),
    )


def _closest_first(units: Iterable[Candidate]) -> list[Candidate]:
    # Stable sorts on plain numbers beat one on tuples, as the later ones have little to do.
    by_time = sorted(sorted(units, key=attrgetter("miles")), key=attrgetter("seconds"))
    return sorted(by_time, key=attrgetter("turn"))

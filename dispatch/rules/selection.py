"""Choosing the closest units that meet a list of requirements: docs/administrator/notation.md."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from operator import attrgetter

from dispatch.rules.candidates import Candidate, Needs, closeness
from dispatch.rules.choices import Chosen, choose
from dispatch.rules.items import Item, names_in
from dispatch.rules.reasons import NOTHING_REQUIRED, PassedOver, passed_over
from dispatch.rules.station_crews import with_station_crews
from dispatch.rules.uncounted import going_along, uncounted_part

__all__ = ["Candidate", "PassedOver", "Pick", "Selection", "select"]


@dataclass(frozen=True)
class Pick:
    unit: str
    miles: float
    seconds: float
    fills: tuple[Item, ...]  # one slot each, the primary first
    estimated: bool = True
    why: str = ""  # in words, where `fills` does not say it all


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
    fleet = _closest_first(with_station_crews(candidates))
    on_incident = {unit.unit for unit in assigned}
    busy_crews = {unit.crew for unit in assigned if unit.crew}
    available = [unit for unit in fleet if not unit.barred]
    if assigned:
        available = [u for u in available if u.unit not in on_incident and u.crew not in busy_crews]
    # Every vehicle that is already on the incident counts, whoever staffs it.
    there = _closest_first(u._replace(crew="") for u in assigned)
    chosen = choose(items, extra, there, available)
    needs, walk = chosen.needs, chosen.walk

    def pick(unit: Candidate) -> Pick:
        filled = walk.fills(unit.unit)
        why = [words for i in filled for words in chosen.why(unit, i) if words]
        return _pick(unit, map(needs.slot, filled), " ".join(dict.fromkeys(why)))

    going = [(unit, pick(unit)) for unit in walk.picks]
    for unit, item, why in going_along(chosen, there, available):
        going.append((unit, _pick(unit, [item], why)))
    going.sort(key=lambda pair: closeness(pair[0]))
    unfilled = sorted(walk.unfilled, key=needs.written.__getitem__)
    return Selection(
        picks=tuple(made for _unit, made in going),
        credited=tuple(replace(pick(unit), why="") for unit in walk.credited),
        shortfall=tuple(needs.slot(i) for i in unfilled if i not in needs.ranged),
        out_of_range=tuple(needs.slot(i) for i in unfilled if i in needs.ranged),
        _explain=partial(_explain, [*items, *extra], chosen, fleet, assigned, going),
    )


def _pick(unit: Candidate, fills: Iterable[Item], why: str) -> Pick:
    return Pick(unit.unit, unit.miles, unit.seconds, tuple(fills), unit.estimated, why)


def _explain(
    written: Sequence[Item],
    chosen: Chosen,
    fleet: Sequence[Candidate],
    assigned: Sequence[Candidate],
    going: Sequence[tuple[Candidate, Pick]],
) -> tuple[PassedOver, ...]:
    counted = Needs([item for item in chosen.items if not item.if_closer], ())
    rows = passed_over(counted, fleet, assigned, [unit for unit, _made in going])
    if not (others := names_in(written) - counted.by_name.keys()):
        return rows
    # The requirements do name these, in another group or as units that go only if closer.
    named = {unit.unit: unit for unit in fleet if others & {unit.unit, *unit.capabilities}}
    closer = [each for item in chosen.items if (each := uncounted_part(item))]

    def reason(unit: Candidate) -> str:
        if any(unit.fits(item, anywhere=True) for item in closer):
            return "not closer than the units that go"
        return "only for a choice that was not taken"

    return tuple(
        row._replace(reason=named[row.unit].barred or reason(named[row.unit]))
        if row.unit in named and row.reason == NOTHING_REQUIRED
        else row
        for row in rows
    )


def _closest_first(units: Iterable[Candidate]) -> list[Candidate]:
    # Stable sorts on plain numbers beat one on tuples, as the later ones have little to do.
    by_time = sorted(sorted(units, key=attrgetter("miles")), key=attrgetter("seconds"))
    return sorted(by_time, key=attrgetter("turn"))

"""Settles each `else`: which group goes, and which slots fall to a later choice."""

from collections.abc import Sequence
from dataclasses import dataclass

from dispatch.rules.candidates import Candidate, Needs
from dispatch.rules.items import Item, canonical
from dispatch.rules.reasons import why_it_goes
from dispatch.rules.station_crews import staffed_walk
from dispatch.rules.walk import Walk

Units = Sequence[Candidate]


@dataclass(frozen=True)
class _Part:
    """An item as written, or the items of the group that stands for it."""

    items: Sequence[Item]
    is_extra: bool
    why: str = ""


@dataclass(frozen=True)
class Chosen:
    items: Sequence[Item]  # as written, with one group of each choice
    needs: Needs  # the counted ones
    walk: Walk
    _group_reasons: Sequence[str]

    def why(self, unit: Candidate, i: int) -> tuple[str, str]:
        return self._group_reasons[self.needs.written[i]], why_it_goes(unit, self.needs.items[i])


def choose(items: Sequence[Item], extra: Sequence[Item], there: Units, free: Units) -> Chosen:
    """`there` are the units on the incident. Both lists are closest first."""
    written = [*items, *extra]
    parts = [_Part(() if it.groups else [it], n >= len(items)) for n, it in enumerate(written)]
    for place, item in enumerate(written):
        if item.groups:
            parts[place] = _group(item, parts, place, there, free)
    needs, walk = _prefer_first_choices(_needs(parts), there, free)
    reasons = [part.why for part in parts for item in part.items if not item.if_closer]
    return Chosen([item for part in parts for item in part.items], needs, walk, reasons)


def _needs(parts: Sequence[_Part]) -> Needs:
    items, extra = (
        [it for part in parts if part.is_extra == side for it in part.items if not it.if_closer]
        for side in (False, True)
    )
    return Needs(items, extra)


def _group(item: Item, parts: Sequence[_Part], place: int, there: Units, free: Units) -> _Part:
    """The first that is already there whole, else the first that can go whole, else the first."""
    is_extra = parts[place].is_extra

    def unfilled(group: Sequence[Item], units: Units) -> int:
        tried = [*parts[:place], _Part(group, is_extra), *parts[place + 1 :]]
        return len(staffed_walk(_needs(tried), there, units).unfilled)

    for units in ((), free) if there else (free,):
        without = unfilled((), units)
        for number, group in enumerate(item.groups):
            if unfilled(group, units) <= without:
                earlier = " or ".join(f"[{canonical(each)}]" for each in item.groups[:number])
                return _Part(group, is_extra, earlier and f"{earlier} cannot be filled whole.")
    return _Part(item.groups[0], is_extra, "No group can be filled whole, so the first goes short.")


def _prefer_first_choices(needs: Needs, there: Units, free: Units) -> tuple[Needs, Walk]:
    """With every choice open, the most is filled. Keep as many slots to the first as that allows.

    A unit that is already there keeps its slot, whichever choice it is.
    """
    walk = staffed_walk(needs, there, free)
    i = 0
    while i < len(needs.items):  # It grows, so second choices are settled after all the first.
        count = needs.items[i].count if len(needs.choices.get(i, ())) > 1 else -1
        while count >= 0:
            parted = needs.split(i, count)
            tried = staffed_walk(parted, there, free)
            if _loss(tried) <= _loss(walk):
                needs, walk = parted, tried
                break
            count -= max(1, len(tried.unfilled) - len(walk.unfilled))
        i += 1
    return needs, walk


def _loss(walk: Walk) -> tuple[int, ...]:
    return *walk.lack, -sum(len(walk.fills(unit.unit)) for unit in walk.credited)

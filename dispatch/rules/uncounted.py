"""The units that go only because they are closer. They are chosen last, and change no other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from dispatch.rules.candidates import Candidate, closeness
from dispatch.rules.choices import Chosen
from dispatch.rules.items import Item
from dispatch.rules.station_crews import can_go_with


def uncounted_part(item: Item) -> Item | None:
    """What such a unit is said to be there for."""
    if item.plus_closer:
        return replace(item.plus_closer, if_closer=True)
    return item.slot if item.if_closer else None


def going_along(
    chosen: Chosen, there: Sequence[Candidate], free: Sequence[Candidate]
) -> Iterator[tuple[Candidate, Item, str]]:
    """Each with what it goes as, and why."""
    going = list(chosen.walk.picks)
    counted = [unit for unit in (*chosen.walk.credited, *going) if not unit.uncounted]
    spare = [unit for unit in there if unit not in counted]
    for item in chosen.items:
        if (kind := uncounted_part(item)) is None:
            continue
        if item.if_closer:
            limit = min(counted, key=closeness, default=None)
            wanted = item.count - sum(unit.fits(kind, anywhere=True) for unit in spare)
            why = "It is closer than every counted unit." if limit else "It is the closest."
        elif due := _first_due(item, chosen.walk.credited, free):
            limit, wanted = max(due, key=closeness), len(free)
            why = f"It is closer than {limit.unit}, the last {'|'.join(item.names)} due."
        else:
            continue
        closer = [u for u in free if limit is None or closeness(u) < closeness(limit)]
        for unit in _best_first(kind, closer):
            if wanted > 0 and can_go_with(unit, going):
                wanted -= 1
                going.append(unit)
                yield unit, kind, why


def _first_due(
    item: Item, there: Sequence[Candidate], free: Sequence[Candidate]
) -> list[Candidate]:
    """As many as it counts, whatever else the plan might want them for."""
    due = [unit for unit in there if unit.fits(item, anywhere=True)]
    for unit in _best_first(item, free):
        if len(due) < item.count and not unit.uncounted and can_go_with(unit, due):
            due.append(unit)
    return due[: item.count]


def _best_first(item: Item, units: Sequence[Candidate]) -> list[Candidate]:
    fitting = [(place, u) for u in units if (place := u.choice_for(item)) is not None]
    fitting.sort(key=lambda pair: (pair[0], closeness(pair[1]), pair[1].rank, pair[1].unit))
    return [unit for _place, unit in fitting]

"""Of a choice of groups, the one that an incident is owed: the one that went."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from dispatch.rules.items import Item, first_choice
from dispatch.rules.needs import Assigned, Need, counting_towards, fill, slots_of


def settled(
    needs: Sequence[Need], assigned: Sequence[Assigned], newcomers: Sequence[Assigned] = ()
) -> list[Need]:
    """With the group that went put first in each choice of groups, since the first is owed."""
    found = []
    for need in needs:
        for place in (place for place, item in enumerate(need.items) if item.groups):
            seated, others = counting_towards(need, needs, assigned)
            need = _lead_with_best(need, place, [*seated, *newcomers], [*others, *newcomers])
        found.append(need)
    return found


def without_choices(needs: Sequence[Need]) -> list[Need]:
    """With no choice left, so that the same groups are owed when they are put to other units."""
    return [replace(need, items=first_choice(need.items)) for need in needs]


def _lead_with_best(
    need: Need, place: int, seated: Sequence[Assigned], others: Sequence[Assigned]
) -> Need:
    """A group that is whole, else the one that units were sent for, else the fullest."""
    item = need.items[place]
    rest = [each for n, each in enumerate(need.items) if n < place or not each.groups]
    sent_for = Counter([*need.ended, *need.covered, *(s for unit in others for s in unit.holds)])

    def measure(group: Sequence[Item]) -> tuple[int, int, int]:
        tried = replace(need, items=[*rest, *group])
        filled = sum(map(len, fill(tried.slots, seated, others).values()))
        return (
            len(tried.slots) - filled,
            (Counter(slots_of(tried.items)) & sent_for).total(),
            filled,
        )

    lacking = measure(())[0]

    def standing(group: Sequence[Item]) -> tuple[bool, int, int]:
        owed, held, filled = measure(group)
        return owed > lacking, -held, -filled

    best = min(item.groups, key=standing)
    led = replace(item, groups=(best, *(group for group in item.groups if group is not best)))
    return replace(need, items=[*need.items[:place], led, *need.items[place + 1 :]])

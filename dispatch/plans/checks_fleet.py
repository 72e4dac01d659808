"""What the fleet could do on its best day: every unit free, in range and allowed to respond."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dispatch.region.models import Capability
from dispatch.region.roster import Listed, roster
from dispatch.rules.notation import Item, canonical
from dispatch.rules.selection import Candidate, select


@dataclass(frozen=True)
class ConfiguredUnits:
    in_service: list[Candidate]
    retired: set[str]  # call signs, including those at a retired station

    @classmethod
    def load(cls) -> "ConfiguredUnits":
        in_service, retired = [], set()
        for unit in roster().units.values():
            if unit.in_service:
                in_service.append(_at_its_best(unit))
            else:
                retired.add(unit.code)
        # A name that is also a capability still has a meaning.
        return cls(in_service, retired - set(Capability.objects.values_list("code", flat=True)))

    def lacks(self, items: Sequence[Item]) -> str:
        """What dispatch's own selection leaves unfilled, in the notation; blank for nothing."""
        selection = select(items, self.in_service)
        return counted([*selection.shortfall, *selection.out_of_range])


def _at_its_best(unit: Listed) -> Candidate:
    return Candidate(
        unit.code,
        unit.capabilities,
        miles=0,
        seconds=0,
        crew=unit.crew,
        staffed=unit.most_staffed,
        station=unit.home.code,
        # A station with no standing crew sends a vehicle on the day that it reports one.
        crews_left=None if unit.home.crews is None else max(unit.home.crews, 1),
    )


def counted(slots: Sequence[Item]) -> str:
    """Single slots in the notation: LAD and LAD make "2 LAD"."""
    return canonical(replace(slot, count=count) for slot, count in Counter(slots).items())

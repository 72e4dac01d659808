"""What the fleet could do on its best day: every unit free, in range and allowed to respond."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dispatch.region.models import Capability, Unit
from dispatch.rules.notation import Item, canonical
from dispatch.rules.selection import Candidate, select


@dataclass(frozen=True)
class ConfiguredUnits:
    in_service: list[Candidate]
    retired: set[str]  # call signs, including those at a retired station

    @classmethod
    def load(cls) -> "ConfiguredUnits":
        in_service, retired = [], set()
        rows = Unit.objects.values_list(
            "code", "capabilities", "crew", "retired", "station__retired"
        )
        for code, capabilities, crew, *retirements in rows:
            if any(retirements):
                retired.add(code)
            else:
                in_service.append(Candidate(code, capabilities, miles=0, seconds=0, crew=crew))
        # A name that is also a capability still has a meaning.
        return cls(in_service, retired - set(Capability.objects.values_list("code", flat=True)))

    def lacks(self, items: Sequence[Item]) -> str:
        """What dispatch's own selection leaves unfilled, in the notation; blank for nothing."""
        selection = select(items, self.in_service)
        return counted([*selection.shortfall, *selection.out_of_range])


def counted(slots: Sequence[Item]) -> str:
    """Single slots in the notation: LAD and LAD make "2 LAD"."""
    return canonical(replace(slot, count=count) for slot, count in Counter(slots).items())

"""The names that requirements may use in this region: capabilities and call signs."""

from dataclasses import dataclass

from dispatch.region.models import Capability, Unit
from dispatch.rules import notation, wording
from dispatch.rules.notation import Item


@dataclass(frozen=True)
class Vocabulary:
    capabilities: dict[str, str]
    units: dict[str, str]

    @classmethod
    def load(cls) -> "Vocabulary":
        return cls(
            dict(Capability.objects.values_list("code", "name")),
            dict(Unit.objects.values_list("code", "name")),
        )

    def parse(self, text: str) -> tuple[Item, ...]:
        return notation.parse(text, self.capabilities.keys() | self.units.keys())

    def describe(self, item: Item) -> str:
        names = notation.names_in([item])
        labels = {
            name: label
            for name in names
            if (label := self.capabilities.get(name) or self.units.get(name))
        }
        call_signs = [n for n in names if n in self.units and n not in self.capabilities]
        return wording.describe(item, labels, call_signs)

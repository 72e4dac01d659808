"""What requirements are made of, and how each part is written."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property


@dataclass(frozen=True)
class Range:
    """How far away a unit may be and still fill an item."""

    amount: float
    unit: str  # "mi", "km" or "min"

    def __str__(self) -> str:
        return f"within {self.amount:g} {self.unit}"


@dataclass(frozen=True)
class Item:
    """`count` units, each with one of `names` as a capability or as its call sign.

    A name such as `ENG+ALS` asks for both. An item that is a choice of `groups` has no names.
    """

    names: tuple[str, ...]
    count: int = 1
    secondary: bool = False
    range: Range | None = None
    staffed: int = 0  # the fewest people on board
    otherwise: "Item | None" = None  # for the slots that this cannot fill
    if_closer: bool = False
    plus_closer: "Item | None" = None
    groups: tuple[tuple["Item", ...], ...] = ()

    def __str__(self) -> str:
        if self.groups:
            return " else ".join(f"[{canonical(group)}]" for group in self.groups)
        parts = (
            self.count != 1 and str(self.count),
            "|".join(self.names),
            self.staffed and f"staffed {self.staffed}",
            self.range and str(self.range),
            self.otherwise and f"else {self.otherwise}",
            self.if_closer and "if closer",
            self.plus_closer and f"plus closer {self.plus_closer}",
        )
        text = " ".join(part for part in parts if part)
        return f"({text})" if self.secondary else text

    @cached_property
    def choices(self) -> tuple["Item", ...]:
        """The kinds of unit that it takes, the first choice first. Each is for one unit."""
        first = Item(self.names, range=self.range, staffed=self.staffed)
        return (first, *(self.otherwise.choices if self.otherwise else ()))

    @cached_property
    def slot(self) -> "Item":
        """One unit's share of it."""
        return replace(self, count=1, plus_closer=None)

    @cached_property
    def codes(self) -> frozenset[str]:
        """The capabilities and call signs that its choices name."""
        names = (name for choice in self.choices for name in choice.names)
        return frozenset(code for name in names for code in name.split("+"))

    @property
    def is_optional(self) -> bool:
        """Having nobody in range for it is no failure."""
        return all(choice.range for choice in self.choices)

    @cached_property
    def is_simple(self) -> bool:
        """Any unit that it names fits it, range apart."""
        return not (self.staffed or self.otherwise or any("+" in name for name in self.names))

    def down_to(self, place: int) -> "Item":
        """Without the choices after that one."""
        later = self.otherwise.down_to(place - 1) if place and self.otherwise else None
        return replace(self, otherwise=later)

    def takes(self, has: Collection[str], staffed: int | None) -> bool:
        """Whether a unit with this call sign and these capabilities fits, wherever it is."""
        return any(
            (staffed or 0) >= choice.staffed and all(code in has for code in name.split("+"))
            for choice in self.choices
            for name in choice.names
        )


def canonical(items: Iterable[Item]) -> str:
    return ", ".join(map(str, items))


def leaves(items: Iterable[Item]) -> Iterator[Item]:
    """With the items of every group in the place of the groups."""
    for item in items:
        yield from (each for group in item.groups for each in group) if item.groups else [item]


def first_choice(items: Iterable[Item]) -> list[Item]:
    """With the first of each choice of groups in its place."""
    return [each for item in items for each in (item.groups[0] if item.groups else [item])]


def names_in(items: Iterable[Item]) -> set[str]:
    """Every capability and call sign that they mention."""
    kinds = (kind for item in leaves(items) for kind in (item, item.plus_closer) if kind)
    return {code for kind in kinds for code in kind.codes}

"""The people that some units bring."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class People(NamedTuple):
    total: int | None  # None if no unit has a head count
    without_count: list[str]

    @classmethod
    def on(cls, picks: Sequence[Mapping[str, Any]]) -> "People":
        counts = [pick["staffed"] for pick in picks if pick.get("staffed") is not None]
        unknown = [pick["unit"] for pick in picks if pick.get("staffed") is None]
        return cls(sum(counts) if counts else None, unknown)

    def __str__(self) -> str:
        if self.total is None:
            return "No head count"
        people = f"{self.total} {'person' if self.total == 1 else 'people'}"
        if self.without_count:
            return f"At least {people} (no head count for {', '.join(self.without_count)})"
        return people

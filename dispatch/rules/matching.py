"""Seating units in primary slots: a bipartite matching that grows by one unit at a time."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Generic, TypeVar

Holder = TypeVar("Holder", bound=Hashable)


class Seating(Generic[Holder]):
    """Items with a number of slots each, and who holds them. Nobody seated is ever put out.

    `openings` holds every item that can take a newcomer: those with a free slot (None), and
    those whose holder can move to another opening (that holder, and where to). These are the
    augmenting paths, searched backwards once per change, so turning a unit down takes no search.
    """

    def __init__(self, slots: Mapping[int, int]) -> None:
        self.free = dict(slots)
        self.seats: dict[Holder, int] = {}
        self.openings: dict[int, tuple[Holder, int] | None] = {}
        self._fits: dict[Holder, Sequence[int]] = {}
        self._fitted_by: dict[int, list[Holder]] = {item: [] for item in slots}
        self._find_openings()

    def seat(self, holder: Holder, fits: Sequence[int]) -> bool:
        """Seat a newcomer in one of the items it fits, moving others only if it must."""
        choices = [item for item in fits if item in self.openings]
        if not choices:
            return False
        self._fits[holder] = fits
        for item in fits:
            if item in self._fitted_by:
                self._fitted_by[item].append(holder)
        first = item = next((item for item in choices if self.free[item]), choices[0])
        self.seats[holder] = item
        while move := self.openings[item]:
            mover, item = move
            self.seats[mover] = item
        self.free[item] -= 1
        if not self.free[first]:
            self._find_openings()
        return True

    def leave_for_last(self, optional: Collection[int]) -> None:
        """Re-seat the same holders so that, where there is a choice, optional items stay empty."""
        if not optional or not any(self.free.values()):
            return
        waiting = list(self.seats)
        for item in self.seats.values():
            self.free[item] += 1
        self.seats.clear()
        self._fitted_by = {item: [] for item in self.free}
        held_back = {item: self.free[item] for item in optional if item in self.free}
        # A filled slot stays filled as others move, so the second round undoes none of the first.
        for slots in (dict.fromkeys(held_back, 0), held_back):
            self.free.update(slots)
            self._find_openings()
            waiting = [holder for holder in waiting if not self.seat(holder, self._fits[holder])]

    def _find_openings(self) -> None:
        queue = [item for item, slots in self.free.items() if slots]
        self.openings = dict.fromkeys(queue)
        for target in queue:
            for holder in reversed(self._fitted_by[target]):
                if (item := self.seats[holder]) not in self.openings:
                    self.openings[item] = (holder, target)
                    queue.append(item)

"""A clock that jumps from one event to the next, so that a fortnight passes in a moment."""

import heapq
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count

# Does something, and yields the seconds until it does the next thing.
Process = Iterator[float]


class Clock:
    def __init__(self, now: datetime) -> None:
        self.now = now
        self._waiting: list[tuple[datetime, int, Process]] = []
        self._turns = count()

    def start(self, process: Process, after: float = 0) -> None:
        due = self.now + timedelta(seconds=after)
        heapq.heappush(self._waiting, (due, next(self._turns), process))

    def run(self) -> None:
        while self._waiting:
            self.now, _, process = heapq.heappop(self._waiting)
            if (seconds := next(process, None)) is not None:
                self.start(process, seconds)

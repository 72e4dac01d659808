"""Reports that have arrived and are not yet written. The network's thread never waits for SQL."""

import logging
import threading
from collections import Counter, deque
from collections.abc import Iterable

from django.db import DatabaseError, InterfaceError, connection

from dispatch.connections.positions.reports import Report
from dispatch.connections.positions.storing import store
from dispatch.rules.fixes import Dropped

log = logging.getLogger(__name__)

MOST_TRACKERS = 10_000
MOST_EACH = 20  # the latest


class Inbox:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: dict[str, deque[Report]] = {}
        self._dropped: Counter[Dropped] = Counter()
        self._kept: list[Report] = []
        self._failing = False

    def add(self, arrivals: Iterable[Report | Dropped]) -> None:
        with self._lock:
            for each in arrivals:
                if isinstance(each, Dropped):
                    self._dropped[each] += 1
                elif each.tracker in self._waiting or len(self._waiting) < MOST_TRACKERS:
                    self._waiting.setdefault(each.tracker, deque(maxlen=MOST_EACH)).append(each)
                else:
                    self._dropped[Dropped.OVERFLOW] += 1

    def write(self) -> None:
        """What cannot be written now is kept for the next time."""
        if not (reports := self._take()):
            return
        try:
            outcome = store(reports)
        except (DatabaseError, InterfaceError) as error:
            if not self._failing:
                log.warning("Positions are waiting for the database: %s", error)
            self._kept, self._failing = reports, True
            connection.close()
            return
        if self._failing:
            log.info("Positions are being written again.")
        self._kept, self._failing = outcome.put_off, False
        with self._lock:
            self._dropped += outcome.dropped

    def log_dropped(self) -> None:
        with self._lock:
            dropped, self._dropped = self._dropped, Counter()
        if dropped:
            counts = "; ".join(f"{count} because {why}" for why, count in dropped.most_common())
            log.warning("Positions dropped: %s.", counts)

    def _take(self) -> list[Report]:
        with self._lock:
            waiting, self._waiting = self._waiting, {}
        for report in reversed(self._kept):
            if report.tracker in waiting or len(waiting) < MOST_TRACKERS:
                later = waiting.setdefault(report.tracker, deque())
                if len(later) < MOST_EACH:
                    later.appendleft(report)
        return [report for each in waiting.values() for report in each]

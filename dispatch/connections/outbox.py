"""Sends what is due, on every lane at once.

One thread uses the database, and each attempt has a thread that only talks to the network. In a
worker all of them run beside its tasks, so no receiver keeps a timer waiting.
"""

import logging
import time
from threading import Event, Lock, Thread

from django.db import connection

from dispatch.audit.cache.editions import one_edition
from dispatch.connections import lanes, reporting
from dispatch.connections.attempts import Attempt, settle
from dispatch.connections.transports.base import RETRY_SECONDS

__all__ = ["RETRY_SECONDS", "Sender", "send_due", "wake"]

logger = logging.getLogger(__name__)

MOST_AT_ONCE = 200
# How often leases are renewed and results reported while anything is under way.
ROUND_SECONDS = 0.5
# How long `send_due` goes on taking more.
TURN_SECONDS = 5
# How long a worker's sender keeps its thread and its database connection with nothing to do.
LINGER_SECONDS = 30


class Sender:
    def __init__(self) -> None:
        self.stirred = Event()  # by an attempt that ends, or by word of a new delivery
        self.under_way: list[Attempt] = []
        self.made = 0
        self._next_round = time.monotonic() + ROUND_SECONDS

    def send(self, until: float = float("inf")) -> None:
        """Return when nothing is under way or due. If it raises, calling again carries on."""
        while True:
            self.stirred.clear()
            self._settle()
            is_round = bool(self.under_way) and time.monotonic() >= self._next_round
            if is_round:
                self._renew()  # first, or after a stall it would take over its own
            if time.monotonic() < until:
                self._start_more()
            if not self.under_way:
                reporting.report()
                return
            if is_round:
                reporting.report()
            soonest = min(self._next_round, *(each.deadline for each in self.under_way))
            self.stirred.wait(max(0, soonest - time.monotonic()))

    def _settle(self) -> None:
        if over := [each for each in self.under_way if each.is_over]:
            settle(over)
            self.under_way = [each for each in self.under_way if each not in over]

    def _start_more(self) -> None:
        deliveries = lanes.lease(MOST_AT_ONCE - len(self.under_way))
        if not self.under_way:
            self._next_round = time.monotonic() + ROUND_SECONDS
        with one_edition():
            for delivery in deliveries:
                attempt = Attempt(delivery, self.stirred)
                attempt.start()
                self.under_way.append(attempt)
                self.made += 1
                if time.monotonic() >= self._next_round:
                    self._renew(*(each.pk for each in deliveries))

    def _renew(self, *others: int) -> None:
        lanes.renew([*others, *(each.delivery.pk for each in self.under_way)])
        self._next_round = time.monotonic() + ROUND_SECONDS


def send_due() -> int:
    """Take a short turn at sending, in this thread. Returns how many attempts were made."""
    sender = Sender()
    sender.send(until=time.monotonic() + TURN_SECONDS)
    return sender.made


class _Background:
    """This process's sender. It has a thread only while there is work."""

    def __init__(self) -> None:
        self._guard = Lock()
        self._sender: Sender | None = None

    def wake(self) -> None:
        if not lanes.has_work():
            return
        with self._guard:
            if self._sender is None:
                sender = Sender()
                Thread(target=self._run, args=[sender], name="outbox", daemon=True).start()
                self._sender = sender
            self._sender.stirred.set()

    def _run(self, sender: Sender) -> None:
        while self._is_wanted(sender):
            try:
                sender.send()
            except Exception:
                logger.exception("The outbox met a fault, and tries again")
                connection.close()
                time.sleep(ROUND_SECONDS)
                if sender.under_way:
                    sender.stirred.set()
        connection.close()

    def _is_wanted(self, sender: Sender) -> bool:
        sender.stirred.wait(LINGER_SECONDS)
        with self._guard:
            if not sender.stirred.is_set():
                self._sender = None
            return self._sender is sender


wake = _Background().wake

"""A steady stream of calls, each worked to its end."""

import itertools
import random
import threading
import time
import uuid
from collections.abc import Sequence
from typing import Self

from benchmarks.rig.calls import Desk, somewhere, usual_nature
from benchmarks.rig.client import Client
from benchmarks.rig.ledger import Call, Ledger

# Beyond this many calls in hand, the center has plainly fallen behind, and more are not entered.
MOST_IN_HAND = 300


class Traffic:
    """`with Traffic(clients, rate=5) as traffic:` enters five calls a second until the block ends.

    The loop is open: a call comes on time however slowly the others are answered. Leaving the
    block waits for the calls in hand, after which `ledger` is complete.
    """

    def __init__(
        self,
        clients: Sequence[Client],
        rate: float,
        *,
        pause: float = 1,
        patience: float = 60,
        seed: int = 0,
        desk: type[Desk] = Desk,
    ) -> None:
        self.clients, self.rate, self.pause, self.patience = clients, rate, pause, patience
        self.ledger = Ledger()
        self._desk = desk
        self._rng = random.Random(seed)
        self._ending = threading.Event()
        self._caller = threading.Thread(target=self._keep_calling, daemon=True)
        self._desks: list[threading.Thread] = []

    def __enter__(self) -> Self:
        self._caller.start()
        return self

    def __exit__(self, kind: object, *exception: object) -> None:
        self._ending.set()
        self._caller.join()
        if kind is None:
            self.finish_those_in_hand()

    def finish_those_in_hand(self) -> None:
        """Wait for them. New calls keep coming."""
        for desk in list(self._desks):
            desk.join()

    @property
    def in_hand(self) -> int:
        return sum(desk.is_alive() for desk in self._desks)

    def _keep_calling(self) -> None:
        run, began = uuid.uuid4().hex[:8], time.perf_counter()
        for count, client in enumerate(itertools.cycle(self.clients)):
            due = began + count / self.rate
            if self._ending.wait(due - time.perf_counter()):
                return
            call = Call(f"Call {run}-{count}", usual_nature(self._rng), somewhere(self._rng), due)
            self.ledger.calls.append(call)
            self._desks = [desk for desk in self._desks if desk.is_alive()]
            if len(self._desks) >= MOST_IN_HAND:
                call.trouble = f"Not entered: {MOST_IN_HAND} calls were still in hand."
                continue
            work = self._desk(client, call, self.pause, self.patience).work
            desk = threading.Thread(target=work, daemon=True)
            desk.start()
            self._desks.append(desk)

"""Drawing the screens that changes have touched, one at a time and within a share of the CPU."""

import asyncio
import contextvars
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import Protocol, TypeVar

from dispatch.live.changes import Change
from dispatch.live.hub import hub
from dispatch.live.memory import Memory, Topic, closed, topics_of
from dispatch.live.threads import Threads

T = TypeVar("T")

# The CPU time that may be spent at once, after a lull.
BURST_SECONDS = 1.0
# Memory is emptied by the clock, so at every zone's midnight, when times gain their dates.
MEMORY_SECONDS = 300


class Drawable(Hashable, Protocol):
    """What a renderer needs of a screen."""

    due: float
    cost: float
    topics: set[Topic]

    @property
    def turn(self) -> tuple[float, float]: ...

    async def redraw(self, renderer: "Renderer") -> None: ...


class Budget:
    """A token bucket of CPU seconds."""

    def __init__(self, share: float) -> None:
        self.share, self.left, self.counted_at = share, BURST_SECONDS, time.monotonic()

    def spend(self, seconds: float) -> float:
        """Returns how long to rest."""
        earned = (time.monotonic() - self.counted_at) * self.share
        self.left = min(self.left + earned, BURST_SECONDS) - seconds
        self.counted_at = time.monotonic()
        return max(0, -self.left / self.share)


class Renderer:
    """While it draws or rests, changes gather, and one drawing then shows them all."""

    def __init__(self, name: str, share: float) -> None:
        self._thread, self._share = Threads(name, 1), share
        self._screens: set[Drawable] = set()

    def add(self, screen: Drawable) -> None:
        """Draws it soon, even if it is here already."""
        if not self._screens:
            self._memory, self._news = Memory(), asyncio.Event()
            self._touched: set[Topic] = set()
            self._task = asyncio.create_task(self._keep_current(), context=contextvars.Context())
        self._screens.add(screen)
        screen.due = min(screen.due, time.monotonic())
        self._news.set()

    def remove(self, screen: Drawable) -> None:
        self._screens.remove(screen)
        self._touched.add(closed(screen))
        if not self._screens:
            self._task.cancel()
            self._memory = Memory()

    async def run(self, draw: Callable[[Memory], T]) -> T:
        def timed(memory: Memory) -> T:
            began = time.thread_time()
            try:
                return draw(memory)
            finally:
                self._spent = time.thread_time() - began

        self._spent = 0.0
        return await self._thread.run(timed, self._memory)

    def _hear(self, batch: Sequence[Change]) -> None:
        for change in batch:
            self._touched |= topics_of(change)
        self._news.set()

    async def _keep_current(self) -> None:
        budget, period = Budget(self._share), time.time() // MEMORY_SECONDS
        with hub.heard_by(self._hear):
            while True:
                self._catch_up()
                screen = min(self._screens, key=lambda each: each.turn)
                if (wait := screen.due - time.monotonic()) > 0:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(wait):
                            await self._news.wait()
                    continue
                if period != (period := time.time() // MEMORY_SECONDS):
                    self._memory = Memory()
                told_of_changes = hub.listening.is_set()
                await screen.redraw(self)
                if not told_of_changes:
                    self._memory = Memory()
                screen.cost = self._spent
                if rest := budget.spend(self._spent):
                    await asyncio.sleep(rest)

    def _catch_up(self) -> None:
        """Only between drawings, so that what one read too early is always forgotten after it."""
        self._news.clear()
        touched, self._touched = self._touched, set()
        if not touched:
            return
        self._memory.forget(touched)
        now = time.monotonic()
        for screen in self._screens:
            if not touched.isdisjoint(screen.topics):
                screen.due = min(screen.due, now)


floor = Renderer("floor screens", share=0.2)
others = Renderer("other screens", share=0.05)

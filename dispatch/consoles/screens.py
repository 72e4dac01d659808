"""Open pages, kept current. Each is drawn once for a change, however many browsers show it."""

import asyncio
import contextvars
import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from django.db import InterfaceError, OperationalError

from dispatch.consoles.live import Regions
from dispatch.consoles.readership import Readership
from dispatch.consoles.viewers import Viewer
from dispatch.events.changes import ACCESS, EMERGENCY, FOR_EVERYONE, POSITION, Change
from dispatch.events.hub import hub
from dispatch.events.sign_ins import SignIn
from dispatch.events.streams import Stream, message
from dispatch.events.threads import Threads
from dispatch.region.roles import Right

log = logging.getLogger(__name__)

# For what no event announces, such as a renamed milestone.
REDRAW_SECONDS = 30.0
SOON_SECONDS = 1.0

# More threads would only take turns. The second keeps one slow page from holding up the rest.
_drawers = Threads("screens", 2)
_screens: dict[object, "Screen"] = {}


class Screen:
    """One address, as everyone with the same post sees it."""

    def __init__(self, address: str, viewer: Viewer) -> None:
        self.address, self.viewer = address, viewer
        self.readership = Readership(address)
        self.streams: set[Stream] = set()
        self.newcomers: set[Stream] = set()
        self.shown: Regions | None = None
        self.cost = 0.0
        self.drawing = False
        self.outdated = asyncio.Event()
        self.task = asyncio.create_task(self._keep_current(), context=contextvars.Context())

    def concerns(self, change: Change) -> bool:
        user = self.viewer.user
        if change.kind in (POSITION, ACCESS) or not change.reaches(user):
            return False
        # While it is being drawn, what it is about may be changing.
        about = self.shown.about if self.shown and not self.drawing else None
        if not about or not user.may(Right.READ) or change.kind in {*FOR_EVERYONE, EMERGENCY}:
            return True
        same_incident = change.incident and change.incident == about.get("incident")
        return bool(same_incident) or not change.units.isdisjoint(about.get("units", ()))

    def add(self, stream: Stream) -> None:
        """What it is sent first must be no older than the page that its browser has loaded."""
        self.streams.add(stream)
        self.newcomers.add(stream)
        self.outdated.set()

    async def _keep_current(self) -> None:
        while True:
            self.outdated.clear()
            newcomers, self.newcomers = self.newcomers, set()
            before, self.shown = self.shown, await self._draw()
            self._tell(newcomers & self.streams, None)
            self._tell(self.streams - newcomers - self.newcomers, before)
            soon = self.shown is None or self.shown.awaits_something
            with suppress(TimeoutError):
                async with asyncio.timeout(SOON_SECONDS if soon else REDRAW_SECONDS):
                    await self.outdated.wait()

    async def _draw(self) -> Regions | None:
        accounts = [stream.sign_in.user for stream in self.streams]

        def timed() -> Regions | None:
            began = time.thread_time()
            regions = self.readership.draw(self.viewer, accounts)
            self.cost = time.thread_time() - began
            return regions

        self.drawing = True
        try:
            return await _drawers.run(timed)
        except (OperationalError, InterfaceError):
            return None
        except Exception:
            if self.shown or not self.cost:
                log.exception("Cannot draw %r.", self.address.partition("?")[0])
            self.cost = SOON_SECONDS
            return None
        finally:
            self.drawing = False

    def _tell(self, streams: set[Stream], before: Regions | None) -> None:
        """`html` is null for a page that cannot be drawn, which then says that it is stale."""
        html = self.shown.since(before) if self.shown else None
        if streams and html != "":
            chunk = message({"address": self.address, "html": html})
            for stream in streams:
                stream.send(chunk)


def _redraw(batch: Sequence[Change]) -> None:
    """First those working the incident, then those that serve most browsers for least work."""
    changed = {change.incident for change in batch}

    def turn(screen: Screen) -> tuple[bool, float]:
        working_it = screen.shown is not None and screen.shown.selected in changed
        return not working_it, screen.cost / len(screen.streams)

    for screen in sorted(_screens.values(), key=turn):
        if any(map(screen.concerns, batch)):
            screen.outdated.set()


class BrowserStream(Stream):
    """The regions that change, for all of one browser's tabs."""

    BEAT = message({})

    def __init__(self, sign_in: SignIn, viewer: Viewer, addresses: set[str]) -> None:
        super().__init__(sign_in)
        self.viewer, self.addresses = viewer, addresses

    def tell(self, change: Change) -> None:
        """Its screens hear of changes, and send what they come to."""

    def fall_behind(self) -> None:
        self.end()  # The browser connects again, and is sent its pages whole.

    @contextmanager
    def watching(self) -> Iterator[None]:
        with ExitStack() as stack:
            stack.enter_context(hub.heard_by(_redraw))
            for address in self.addresses:
                stack.enter_context(self._showing(address))
            yield

    @contextmanager
    def _showing(self, address: str) -> Iterator[None]:
        key = (address, self.viewer.likeness)
        if key not in _screens:
            _screens[key] = Screen(address, self.viewer)
        screen = _screens[key]
        screen.add(self)
        try:
            yield
        finally:
            screen.streams.discard(self)
            if not screen.streams:
                _screens.pop(key).task.cancel()

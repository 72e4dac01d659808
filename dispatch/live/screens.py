"""Open pages, kept current. Each is drawn once for a change, however many browsers show it."""

import logging
import math
import random
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from django.db import InterfaceError, OperationalError
from django.urls import Resolver404, resolve

from dispatch.live import renderers
from dispatch.live.changes import Change
from dispatch.live.fragments import FragmentsResponse
from dispatch.live.memory import Memory, Reading, Topic
from dispatch.live.readership import Readership
from dispatch.live.sign_ins import SignIn
from dispatch.live.streams import Stream, message
from dispatch.live.viewers import Viewer

log = logging.getLogger(__name__)

# For what no event announces, such as the hour of the access log.
REDRAW_SECONDS = 30.0
SOON_SECONDS = 1.0
# These have a renderer to themselves, so that a slow page cannot hold up a dispatch.
FLOOR_PAGES = ("queue", "review", "tactical", "incident", "terminal")

_screens: dict[object, "Screen"] = {}


class Screen:
    """One address, as everyone with the same post sees it."""

    def __init__(self, address: str, viewer: Viewer) -> None:
        self.address, self.viewer = address, viewer
        self.readership = Readership(address)
        self.streams: set[Stream] = set()
        self.newcomers: set[Stream] = set()
        self.shown: FragmentsResponse | None = None
        self.topics: set[Topic] = set()
        self.due = math.inf
        self.cost = 0.0
        self._failing = False

    @property
    def turn(self) -> tuple[float, float]:
        """The longest wait first, and then whichever serves most browsers for least work."""
        return self.due, self.cost / len(self.streams)

    async def redraw(self, renderer: renderers.Renderer) -> None:
        newcomers, self.newcomers, self.due = self.newcomers, set(), math.inf
        accounts = [stream.sign_in.user for stream in self.streams]

        def draw(memory: Memory) -> Reading:
            return memory.draw(self, lambda: self.readership.draw(self.viewer, accounts))

        try:
            drawn = await renderer.run(draw)
            self._failing = False
        except (OperationalError, InterfaceError):
            drawn = Reading()
        except Exception:
            if not self._failing:
                log.exception("Cannot draw %r.", self.address.partition("?")[0])
            drawn, self._failing = Reading(), True
        before, self.shown, self.topics = self.shown, drawn.value, drawn.topics
        self._tell(newcomers & self.streams, None)
        self._tell(self.streams - newcomers - self.newcomers, before)
        soon = self.shown is None or self.shown.awaits_something
        # At odd times, so that screens that were opened together do not stay together.
        wait = SOON_SECONDS if soon else REDRAW_SECONDS * random.uniform(0.7, 1)
        self.due = min(self.due, time.monotonic() + wait)

    def _tell(self, streams: set[Stream], before: FragmentsResponse | None) -> None:
        """`html` is null for a page that cannot be drawn, which then says that it is stale."""
        if streams and (html := self.shown.since(before) if self.shown else None) != "":
            chunk = message({"address": self.address, "html": html})
            for stream in streams:
                stream.send(chunk)


class BrowserStream(Stream):
    """The fragments that change, for all of one browser's tabs."""

    BEAT = message({})
    TELLS_EVENTS = False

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
            for address in self.addresses:
                stack.enter_context(self._showing(address))
            yield

    @contextmanager
    def _showing(self, address: str) -> Iterator[None]:
        key, renderer = (address, self.viewer.likeness), _renderer_of(address)
        if key not in _screens:
            _screens[key] = Screen(address, self.viewer)
        screen = _screens[key]
        screen.streams.add(self)
        screen.newcomers.add(self)
        renderer.add(screen)
        try:
            yield
        finally:
            screen.streams.discard(self)
            if not screen.streams:
                renderer.remove(_screens.pop(key))


def _renderer_of(address: str) -> renderers.Renderer:
    with suppress(Resolver404):
        if resolve(address.partition("?")[0]).url_name in FLOOR_PAGES:
            return renderers.floor
    return renderers.others

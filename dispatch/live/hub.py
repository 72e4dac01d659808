"""The process's one LISTEN connection, and those who hear what comes over it."""

import asyncio
import contextvars
import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import psycopg
from django.db import Error, connection

from dispatch.incidents.reconcile import heartbeat
from dispatch.live import changes
from dispatch.live.changes import Change
from dispatch.live.threads import Threads

log = logging.getLogger(__name__)

Hearer = Callable[[Sequence[Change]], None]

CHECK_SECONDS = 1.0
ANSWER_SECONDS = 5.0
RETRY_SECONDS = 0.5


class Hub:
    def __init__(self) -> None:
        self.listening = asyncio.Event()
        self._hearers: Counter[Hearer] = Counter()  # Several streams may share one.
        self._event_hearers = 0
        self._task: asyncio.Task[None] | None = None
        self._thread = Threads("hub", 1)
        self._failing = False
        self._workers_alive: bool | None = None

    @contextmanager
    def heard_by(self, hearer: Hearer, *, events: bool = False) -> Iterator[None]:
        """A hearer is called in the event loop, and must not wait. The first starts the hub.

        Public changes cost queries, so they are passed on only while someone wants `events`.
        """
        if self._task is None:
            self._task = asyncio.create_task(self._run(), context=contextvars.Context())
        self._hearers[hearer] += 1
        self._event_hearers += events
        try:
            yield
        finally:
            self._hearers -= Counter([hearer])
            self._event_hearers -= events

    def publish(self, batch: Sequence[Change]) -> None:
        for hearer in list(self._hearers):
            hearer(batch)

    async def _run(self) -> None:
        while True:
            try:
                await self._listen()
            except Exception as error:
                if not self._failing:
                    outage = isinstance(error, psycopg.Error | Error | TimeoutError)
                    log.error("Cannot listen for changes: %s", error, exc_info=not outage)
                self._failing = True
            self.listening.clear()
            await asyncio.sleep(RETRY_SECONDS)

    async def _listen(self) -> None:
        address = connection.get_connection_params()
        del address["cursor_factory"]  # Django's is synchronous.
        address |= {"autocommit": True, "application_name": "alarmroom events"}
        async with await psycopg.AsyncConnection.connect(**address) as line:
            await line.execute("LISTEN changes")
            await self._check(line)
            self.listening.set()
            if self._failing:
                log.warning("Listening for changes again.")
                self._failing = False
                self.publish([Change(changes.RESYNC), Change(changes.ACCESS)])
            checked_at = time.monotonic()
            while True:
                notices = line.notifies(timeout=CHECK_SECONDS, stop_after=1)
                await self._pass_on([changes.parse(each.payload) async for each in notices])
                if time.monotonic() - checked_at >= CHECK_SECONDS:
                    await self._check(line)
                    checked_at = time.monotonic()

    async def _pass_on(self, batch: Sequence[Change]) -> None:
        if private := [change for change in batch if not change.is_public]:
            self.publish(private)
        if self._event_hearers and (public := [change for change in batch if change.is_public]):
            self.publish(await self._thread.run(changes.look_up, public))

    async def _check(self, line: psycopg.AsyncConnection) -> None:
        """Neither a dead connection nor a dead worker announces itself."""
        async with asyncio.timeout(ANSWER_SECONDS):
            await line.execute("SELECT 1")
            alive = await self._thread.run(heartbeat.workers_alive)
        if self._workers_alive not in (None, alive):
            self.publish([Change(changes.WORKERS)])
        self._workers_alive = alive


hub = Hub()

"""Time for a change to reach 100 open screens.

`measure` takes any running center. To run it alone, on a throw-away demo center, from the
project's root: python -m benchmarks.screens [CHANGES]
"""

import asyncio
import itertools
import os
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass, field
from urllib.parse import urlencode

from benchmarks.rig.attach import attach
from benchmarks.rig.client import Client
from benchmarks.rig.stack import Stack, eventually

CHANGES = 60
FIRES = 6
PAUSE_SECONDS = 0.3
WARM_UP_SECONDS = 5
ALL, OWN_ANSWER = "All", "The change's own answer"


@dataclass(frozen=True)
class Samples:
    """Milliseconds, under `ALL`, under each kind of screen, and under `OWN_ANSWER`."""

    content: dict[str, list[float]]
    event: dict[str, list[float]]


@dataclass
class Screen:
    kind: str
    path: str
    session: str
    arrivals: list[float] = field(default_factory=list)

    async def listen(self, port: int, mark: bytes, opened: asyncio.Event) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**24)
        headers = f"Host: 127.0.0.1\r\nCookie: sessionid={self.session}"
        writer.write(f"GET {self.path} HTTP/1.1\r\n{headers}\r\n\r\n".encode())
        try:
            assert b" 200 " in await reader.readline()
            opened.set()
            while line := await reader.readline():
                assert b'"html": null' not in line, f"{self.path} cannot be drawn"
                if mark in line:
                    self.arrivals.append(time.perf_counter())
        finally:
            writer.close()


class Floor:
    """Some working fires, and the crews' next status changes."""

    def __init__(self, stack: Stack) -> None:
        from dispatch.region.models import Station, Token

        self.client = Client(stack.port, Token.issue(self.account("dispatcher")))
        self.fires = dict(map(self.start_fire, Station.objects.order_by("id")[: FIRES * 5 : 5]))
        self.crews = [unit for units in self.fires.values() for unit in units]
        self.steps = itertools.chain(
            itertools.product(["staged", "on_scene"], self.crews),
            itertools.cycle(itertools.product(["on_radio", "in_quarters"], self.crews)),
        )

    def account(self, role: str, **post):
        from dispatch.region.models import User

        return User.objects.create(username=f"screen-{User.objects.count()}", role=role, **post)

    def post(self, route: str, **body):
        return self.client.post(route, **body).expected().body

    def start_fire(self, near) -> tuple[str, list[str]]:
        from dispatch.incidents.models import Assignment

        place = {"latitude": near.latitude, "longitude": near.longitude}
        number = self.post("incidents/", nature="HOUSE", **place)["number"]
        route = f"incidents/{number}/"
        eventually(lambda: self.client.get(route).expected().body["recommendation"])
        self.post(f"{route}dispatch/")
        sent = Assignment.objects.filter(incident__number=number)
        units = list(sent.values_list("unit__code", flat=True))
        for unit in units:  # or they would be chased, and replaced
            self.post(f"units/{unit}/status/", status="responding")
        return number, units

    def change(self) -> None:
        status, unit = next(self.steps)
        self.post(f"units/{unit}/status/", status=status)

    def close(self) -> None:
        """Those of its fires that their crews have not yet left."""
        for number in self.fires:
            self.client.post(f"incidents/{number}/close/")

    def screens(self) -> list[Screen]:
        from django import test

        from dispatch.region.models import Station, Unit

        def screen(kind: str, page: str, role: str, **post) -> Screen:
            client = test.Client()
            client.force_login(self.account(role, **post))
            return Screen(kind, f"/live/?{urlencode({'page': page})}", client.session.session_key)

        units = sorted(Unit.objects.all(), key=lambda unit: unit.code not in self.crews)[:50]
        stations = Station.objects.order_by("id")[:30]
        return [
            *(screen("Channel 1", "/queue/", "dispatcher") for _ in range(8)),
            *(screen("TRO", f"/incidents/{number}/", "tro") for number in self.fires),
            *(screen("Incidents", "/incidents/", "supervisor") for _ in range(12 - FIRES)),
            *(screen("Unit", "/terminal/", "unit", unit=unit) for unit in units),
            *(screen("Station", "/terminal/", "station", station=each) for each in stations),
        ]


async def settled(screens: list[Screen]) -> None:
    """Until something has arrived and then nothing more, so that slow arrivals count too."""
    before = 0
    for _ in range(20):
        await asyncio.sleep(PAUSE_SECONDS)
        arrived = sum(len(screen.arrivals) for screen in screens)
        if arrived and arrived == before:
            return
        before = arrived


async def watch(floor: Floor, screens: list[Screen], mark: bytes, changes: int):
    """Milliseconds from sending each change to the last that each screen is sent of it."""
    delays = defaultdict(list)
    async with asyncio.TaskGroup() as group:
        tasks = []
        for screen in screens:
            opened = asyncio.Event()
            tasks.append(group.create_task(screen.listen(floor.client.port, mark, opened)))
            await opened.wait()
        await asyncio.sleep(WARM_UP_SECONDS)
        for _ in range(changes):
            for screen in screens:
                screen.arrivals.clear()
            began = time.perf_counter()
            await asyncio.to_thread(floor.change)
            delays[OWN_ANSWER].append(time.perf_counter() - began)
            await settled(screens)
            for screen in screens:
                if screen.arrivals:
                    for row in {screen.kind, ALL}:
                        delays[row].append(screen.arrivals[-1] - began)
        for task in tasks:
            task.cancel()
    return {row: [1000 * each for each in seconds] for row, seconds in delays.items()}


def measure(stack: Stack, changes: int = CHANGES) -> Samples:
    """Django must be attached to the center. This adds six fires to it, and closes them after."""
    floor = Floor(stack)
    screens = floor.screens()
    clients = [Screen(ALL, "/api/v1/events/", screens[0].session) for _ in screens]
    content = asyncio.run(watch(floor, screens, b'"html"', changes))
    event = asyncio.run(watch(floor, clients, b'"unit_status"', changes))
    floor.close()
    return Samples(content, event)


def main() -> None:
    with (
        tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch,
        Stack(f"{scratch}/center").start("--demo") as stack,
    ):
        attach(stack.folder)
        samples = measure(stack, int(sys.argv[1]) if len(sys.argv) > 1 else CHANGES)
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    print("| What arrives | Where | Samples | Median | 90th percentile |")
    for what, rows in [("New content", samples.content), ("The event", samples.event)]:
        for row, ms in sorted(rows.items()):
            slow = sorted(ms)[len(ms) * 9 // 10]
            print(f"| {what} | {row} | {len(ms)} | {statistics.median(ms):.0f} | {slow:.0f} |")


if __name__ == "__main__":
    main()

"""What 1,000 reporting vehicles cost a dispatch: python -m benchmarks.positions [ROUNDS]"""

import itertools
import os
import random
import socket
import statistics
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from operator import xor

from benchmarks.rig.attach import attach
from benchmarks.rig.calls import somewhere
from benchmarks.rig.client import HOST, Client
from benchmarks.rig.stack import Stack, eventually

UNITS, REPORT_SECONDS = 1000, 5
ROUNDS, SPELL_SECONDS = 6, 5
# About 40 mph, and up to a mile and a half from the station.
STEP_DEGREES, SCATTER_DEGREES = 0.0008, 0.02
NATURE = "ILL"
Point = tuple[float, float]


def taip(tracker: str, point: Point) -> bytes:
    north, east = (round(degrees * 100_000) for degrees in point)
    text = f">RPV{int(time.time()) % 86400:05}{north:+08}{east:+09}04000012;ID={tracker};*"
    return f"{text}{reduce(xor, text.encode()):02X}<".encode()


def shifted(point: Point, degrees: float, rng: random.Random) -> Point:
    return point[0] + rng.uniform(-degrees, degrees), point[1] + rng.uniform(-degrees, degrees)


@contextmanager
def reporting(port: int, places: dict[str, Point]) -> Iterator[None]:
    stop, rng = threading.Event(), random.Random(1)

    def drive() -> None:
        began = time.monotonic()
        with socket.socket(type=socket.SOCK_DGRAM) as modem:
            for n, tracker in enumerate(itertools.cycle(places)):
                if stop.wait(max(0, began + n * REPORT_SECONDS / len(places) - time.monotonic())):
                    return
                places[tracker] = shifted(places[tracker], STEP_DEGREES, rng)
                modem.sendto(taip(tracker, places[tracker]), (HOST, port))

    driver = threading.Thread(target=drive)
    driver.start()
    try:
        yield
    finally:
        stop.set()
        driver.join()


def dispatches(client: Client, rng: random.Random) -> list[float]:
    """The seconds that each dispatch of one spell took."""
    from dispatch.incidents.models import Recommendation

    ends, taken = time.monotonic() + SPELL_SECONDS, []
    while time.monotonic() < ends:
        north, east = somewhere(rng)
        call = client.post("incidents/", nature=NATURE, latitude=north, longitude=east).expected()
        number = call.body["number"]
        eventually(Recommendation.objects.filter(incident__number=number).exists)
        answer = client.post(f"incidents/{number}/dispatch/").expected()
        taken.append(answer.seconds)
        client.post(f"incidents/{number}/close/").expected()
    return taken


def measure(stack: Stack, port: int, rounds: int) -> None:
    from django.db.models import F

    from benchmarks.stored import fleet
    from dispatch.incidents.models import UnitState
    from dispatch.region.models import Token, Unit, User

    fleet.grow(UNITS)
    Unit.objects.update(tracker=F("code"))
    client = Client(stack.port, Token.issue(User.objects.create(username="avl", role="dispatcher")))
    rng, seconds = random.Random(0), defaultdict(list)
    homes = Unit.objects.values_list("tracker", "station__latitude", "station__longitude")
    places = {name: shifted((north, east), SCATTER_DEGREES, rng) for name, north, east in homes}
    dispatches(client, rng)  # to warm up
    for _ in range(rounds):
        seconds["quiet"] += dispatches(client, rng)
        with reporting(port, places):
            eventually(lambda: not UnitState.objects.filter(position_at=None).exists())
            seconds["busy"] += dispatches(client, rng)
        time.sleep(1)  # for the last batch
        # Fresh positions are part of the cost, so a quiet spell has none.
        UnitState.objects.update(position_at=None)

    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    for spell, taken in seconds.items():
        median, p95 = statistics.median(taken), statistics.quantiles(taken, n=20)[-1]
        print(
            f"{spell}: {len(taken)} dispatches,"
            f" median {1000 * median:.1f} ms, p95 {1000 * p95:.1f} ms"
        )
    slower = statistics.median(seconds["busy"]) / statistics.median(seconds["quiet"]) - 1
    print(f"The median is {slower:+.0%}; the target is +20% at most.")


def main() -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((HOST, 0))
        port = probe.getsockname()[1]
    listen = {"ALARMROOM_AVL_LISTEN": f"udp://{HOST}:{port}"}
    with (
        tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch,
        Stack(f"{scratch}/center", **listen).start("--demo") as stack,
    ):
        attach(stack.folder)
        measure(stack, port, int(sys.argv[1]) if len(sys.argv) > 1 else ROUNDS)


if __name__ == "__main__":
    main()

"""Hundreds of waiting calls while every unit moves: python -m benchmarks.storm [SECONDS]"""

import itertools
import os
import random
import statistics
import sys
import tempfile
import threading
import time

from benchmarks.rig.attach import attach
from benchmarks.rig.client import Client
from benchmarks.rig.stack import Stack, eventually

UNITS, WAITING = 1000, 300
SECONDS = 60
# Each unit reports this often, well within the two minutes that a position counts for.
REPORT_SECONDS = 30
CALL_EVERY_SECONDS = 1
# None is immediate, so each waits with a recommendation.
WAITING_NATURES, URGENT = ("CP", "TRASH", "HOUSE", "ASSLT"), "STORM1"


def near(point: tuple[float, float], rng: random.Random) -> dict[str, float]:
    north, east = (degrees + rng.uniform(-0.02, 0.02) for degrees in point)
    return {"latitude": north, "longitude": east}


def keep_moving(
    client: Client, homes: dict[str, tuple[float, float]], stop: threading.Event, sent: list[bool]
) -> None:
    rng, began = random.Random(1), time.monotonic()
    for n, unit in enumerate(itertools.cycle(homes)):
        if stop.wait(max(0, began + n * REPORT_SECONDS / len(homes) - time.monotonic())):
            return
        sent.append(client.send("POST", f"units/{unit}/position/", near(homes[unit], rng)).accepted)


def prepare() -> tuple[str, dict[str, tuple[float, float]]]:
    """A dispatcher's token, and each unit's station."""
    from benchmarks.stored import fleet
    from dispatch.plans.models import Nature, Plan
    from dispatch.region.models import Token, Unit, User

    fleet.grow(UNITS)
    like = Plan.objects.get(nature__code="CODE", jurisdiction__code="PHX")
    urgent = Nature.objects.create(code=URGENT, description="Urgent, reviewed", priority=1)
    urgent.plans.create(jurisdiction=like.jurisdiction, response_type=like.response_type)
    rows = Unit.objects.values_list("code", "station__latitude", "station__longitude")
    token = Token.issue(User.objects.create(username="storm", role="dispatcher"))
    return token, {code: (north, east) for code, north, east in rows}


def measure(stack: Stack, seconds: float) -> None:
    from django.utils import timezone

    from dispatch.incidents.models import ChangeMark, Incident, Pass, Recommendation, Timer

    token, homes = prepare()
    client, rng, places = Client(stack.port, token), random.Random(0), list(homes.values())
    for _ in range(WAITING):
        client.post(
            "incidents/", nature=rng.choice(WAITING_NATURES), **near(rng.choice(places), rng)
        ).expected()
    eventually(lambda: Recommendation.objects.filter(state="waiting").count() >= WAITING, 120)

    stop, sent, waits, pending, passes = threading.Event(), [], [], [], set()
    mover = threading.Thread(target=keep_moving, args=(client, homes, stop, sent))
    mover.start()
    ends = time.monotonic() + seconds
    try:
        while time.monotonic() < ends:
            asked = timezone.now()
            entry = client.post("incidents/", nature=URGENT, **near(rng.choice(places), rng))
            incident = Incident.objects.get(number=entry.expected().body["number"])
            first = eventually(incident.recommendations.order_by("id").first)
            waits.append((first.computed_at - asked).total_seconds())
            client.post(f"incidents/{incident.number}/close/").expected()
            due = Timer.objects.live().filter(due_at__lte=timezone.now()).count()
            pending.append(due + ChangeMark.objects.count())
            passes.add(Pass.objects.get().began_at)
            time.sleep(CALL_EVERY_SECONDS)
    finally:
        stop.set()
        mover.join()
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    print(
        f"{sum(sent)} of {len(sent)} positions accepted in {seconds:g} s; {len(passes)} passes seen"
    )
    print(f"Pending work, in rows: median {statistics.median(pending):g}, most {max(pending)}")
    print(
        f"Priority 1 call to recommendation, {len(waits)} calls:"
        f" median {1000 * statistics.median(waits):.0f} ms, worst {1000 * max(waits):.0f} ms"
    )


def main() -> None:
    with (
        tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch,
        Stack(f"{scratch}/center").start("--demo") as stack,
    ):
        attach(stack.folder)
        measure(stack, float(sys.argv[1]) if len(sys.argv) > 1 else SECONDS)


if __name__ == "__main__":
    main()

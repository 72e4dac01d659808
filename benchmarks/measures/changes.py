"""Status changes and milestones through the API, each followed by a request to the floor."""

import random
import uuid
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from benchmarks.figures import Figure, over_floor
from benchmarks.measures.center import Center
from benchmarks.rig.calls import Desk, somewhere
from benchmarks.rig.ledger import Call

STATUSES = ("responding", "on_scene", "in_quarters")
MILESTONES = ("OFF", "PAC", "US", "VC", "SAC", "LS")
KEYED = ", with an idempotency key"


def measure(center: Center) -> None:
    """Every other house fire is worked with keys, until each row has its samples."""
    rng = random.Random(0)
    floor: list[float] = []
    samples: dict[str, list[float]] = defaultdict(list)
    for _ in _work_a_fire(center, rng, keyed=True):
        center.floor_ms()  # a first request costs more
    while len(samples[f"Milestone{KEYED}"]) < center.options.samples:
        for suffix in ("", KEYED):
            for name, ms in _work_a_fire(center, rng, keyed=bool(suffix)):
                samples[name + suffix].append(ms)
                floor.append(center.floor_ms())

    center.found(Figure("The floor, median", median(floor)))
    for suffix in ("", KEYED):
        statuses = [ms for status in STATUSES for ms in samples[status + suffix]]
        for name, each in ("Status change", statuses), ("Milestone", samples[f"Milestone{suffix}"]):
            center.found(over_floor(f"{name}{suffix}, median", median(each), median(floor), 2))
    by_status = ", ".join(f"{status} {median(samples[status]):.1f}" for status in STATUSES)
    center.note(f"Median milliseconds of each status change, with no key: {by_status}.")


def _work_a_fire(center: Center, rng: random.Random, keyed: bool) -> Iterator[tuple[str, float]]:
    """Each unit acknowledges, arrives and clears, and as many milestones are logged."""

    def timed(route: str, **body: str) -> float:
        key = uuid.uuid4().hex * keyed
        return 1000 * center.client.send("POST", route, body, key).expected().seconds

    call = Call("A house fire", "HOUSE", somewhere(rng), due=0)
    desk = Desk(center.client, call)
    desk.enter()
    desk.dispatch()
    for status in STATUSES:
        for unit in call.units:
            # First, because the last unit to clear closes the incident.
            logged = {"milestone": rng.choice(MILESTONES), "unit": unit}
            yield "Milestone", timed(f"incidents/{call.number}/milestone/", **logged)
            yield status, timed(f"units/{unit}/status/", status=status)

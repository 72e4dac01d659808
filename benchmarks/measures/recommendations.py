"""From sending a call to the API, to hearing its `recommendation` event."""

import random
from collections.abc import Callable
from statistics import median

from benchmarks.figures import over_floor, percentile, under
from benchmarks.measures.center import Center
from benchmarks.rig.calls import somewhere, usual_nature
from benchmarks.rig.events import Events
from benchmarks.stored.standing import FIRST_ALARM
from dispatch.incidents.models import Recommendation

# Enough for every worker process to have loaded what it keeps.
WARM_UP = 10


def measure(center: Center) -> None:
    with Events(center.client) as events:
        _series(center, events, "the usual mix", usual_nature)
        _series(center, events, "a first alarm", lambda _: FIRST_ALARM)


def _series(
    center: Center, events: Events, name: str, nature: Callable[[random.Random], str]
) -> None:
    """One call at a time. Each is closed again, so that the next meets the same fleet."""
    rng, client, calls = random.Random(0), center.client, []
    for _ in range(WARM_UP + center.options.samples):
        floor = center.floor_ms()
        north, east = somewhere(rng)
        entry = client.post("incidents/", nature=nature(rng), latitude=north, longitude=east)
        number = entry.expected().body["number"]
        ready = events.arrival("recommendation", number) - entry.began
        client.post(f"incidents/{number}/close/").expected()
        calls.append((number, floor, 1000 * entry.seconds, 1000 * ready))
    numbers, floors, answers, ms = zip(*calls[WARM_UP:], strict=True)

    center.found(
        over_floor(f"Call to recommendation, {name}, median", median(ms), median(floors), 4),
        under(f"Call to recommendation, {name}, p99", percentile(ms, 99), 250),
    )
    # One that the web process had to take over was slow, so it stays among the samples.
    by_worker = Recommendation.objects.filter(incident__number__in=numbers, computed_by="worker")
    center.note(
        f"Of {len(ms)} recommendations for {name}, a worker computed "
        f"{by_worker.values('incident').distinct().count()}. "
        f"The call itself was answered in a median of {median(answers):.1f} ms."
    )

"""How late real timers fire: those that chase units which were dispatched and stay silent."""

import itertools
import random
import time
from collections import Counter
from datetime import timedelta
from operator import attrgetter
from statistics import median

from django.utils import timezone

from benchmarks.figures import percentile, under
from benchmarks.measures.center import Center
from benchmarks.rig.calls import somewhere
from benchmarks.rig.stack import eventually
from dispatch.incidents.models import Alert, Timer, UnitState
from dispatch.incidents.steps.timing import CHASE
from dispatch.rules.statuses import AVAILABLE

# Tempe asks three times before it sends a cover, so each silent unit has five timers.
JURISDICTION, REQUESTS = "TMP", 3
UNITS_PER_CALL = 10
# This share of the units stays silent to the end: they are covered, and then lost.
LOST_EVERY = 6
TIMERS_PER_SECOND = 40
STEP = timedelta(seconds=1.5)


def measure(center: Center) -> None:
    wanted = center.options.units
    silent = round(wanted / (REQUESTS + 2 / LOST_EVERY))
    numbers = _dispatch(center, silent)
    timers = _bring_forward(numbers, timedelta(seconds=wanted / TIMERS_PER_SECOND))
    live = Timer.objects.live().count()
    chosen = Timer.objects.filter(pk__in=[timer.pk for timer in timers])
    time.sleep(max(0, (max(each.due_at for each in timers) - timezone.now()).total_seconds()))
    eventually(lambda: not chosen.live().exists(), 60)

    # A timer is marked when it is claimed. Its alert comes after the work, such as a cover.
    alerts = Alert.objects.filter(incident__number__in=numbers, kind__in=CHASE)
    raised = {(alert.unit_id, alert.due_at): alert.at for alert in alerts}
    ms = [
        (raised.get((each.unit_id, each.due_at), each.ended_at) - each.due_at).total_seconds() * 1e3
        for each in chosen
        if each.outcome == Timer.Outcome.FIRED and each.ended_at
    ]
    beside = f"median {median(ms):,.0f}, worst {max(ms):,.0f}"
    center.found(under("Timer lateness, p99", percentile(ms, 99), 1000, beside=beside))
    by = Counter(timer.run_by for timer in chosen)
    center.note(
        f"Of {live:,} live timers, {len(ms):,} fell due; the web process fired {by['web']:,}."
    )
    if unfired := len(timers) - len(ms):
        center.findings.errors.append(f"timers: {unfired} failed or were cancelled.")


def _dispatch(center: Center, count: int) -> list[str]:
    """Send that many units by name, and return the numbers of their incidents."""
    free = UnitState.objects.filter(
        status__in=AVAILABLE, unit__crew="", unit__station__jurisdiction__aid_group=""
    )
    rng, numbers = random.Random(0), []
    units = rng.sample(sorted(free.values_list("unit__code", flat=True)), count)
    for first in range(0, count, UNITS_PER_CALL):
        north, east = somewhere(rng)
        call = {"nature": "ALARM", "jurisdiction": JURISDICTION}
        entry = center.client.post("incidents/", **call, latitude=north, longitude=east)
        numbers.append(entry.expected().body["number"])
        sent = units[first : first + UNITS_PER_CALL]
        center.client.post(f"incidents/{numbers[-1]}/dispatch/", units=sent).expected()
    return numbers


def _bring_forward(numbers: list[str], window: timedelta) -> list[Timer]:
    """Move the deadlines, in their order, so that minutes of chasing pass within the window."""
    live = Timer.objects.live().filter(incident__number__in=numbers, kind__in=CHASE)
    by_unit = itertools.groupby(live.order_by("unit", "due_at"), attrgetter("unit_id"))
    chases = [list(timers) for _, timers in by_unit]
    random.Random(0).shuffle(chases)
    start, moved = timezone.now() + 2 * STEP, []
    for place, chase in enumerate(chases):
        for step, timer in enumerate(chase):
            if timer.kind == Timer.Kind.ACK_REQUEST or place % LOST_EVERY == 0:
                timer.due_at = start + window * place / len(chases) + STEP * step
                moved.append(timer)
    Timer.objects.bulk_update(moved, ["due_at"])
    return moved

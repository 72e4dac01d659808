"""Calls at a steady rate with their units' traffic, while the queues are watched."""

import time
from collections import defaultdict
from statistics import mean, median

from celery import current_app
from django.utils import timezone

from benchmarks.figures import Figure, percentile
from benchmarks.measures.center import Center
from benchmarks.rig.ledger import Ledger
from benchmarks.rig.traffic import Traffic
from dispatch.incidents.models import Timer

PAUSE_SECONDS = 2
# A call has five pauses. After six, as many calls end as begin.
RAMP = 6
PATIENCE_SECONDS = 60
# The last call's own answer takes a moment, so the achieved rate is never quite the offered one.
ENOUGH = 0.99


def measure(center: Center) -> None:
    rate, seconds = center.options.rate, center.options.minutes * 60
    pause = min(PAUSE_SECONDS, seconds / RAMP / 5)
    with Traffic(center.clients, rate, pause=pause, patience=PATIENCE_SECONDS) as traffic:
        time.sleep(RAMP * pause)
        depths = _watch(traffic, seconds - RAMP * pause)
    ledger = traffic.ledger

    entries = [call.steps[0].answer for call in ledger.calls if call.number]
    took = max(entry.began + entry.seconds for entry in entries) - ledger.calls[0].due
    achieved = len(entries) / max(took, len(ledger.calls) / rate)
    errors = _errors(ledger)
    ms = [1000 * step.answer.seconds for step in ledger.steps]
    name = f"Load for {center.options.minutes:g} min"
    center.found(
        Figure(f"{name}, calls", achieved, "a second", f"{rate:g}", achieved >= ENOUGH * rate),
        Figure(f"{name}, errors", len(errors), "", "none", not errors, compared=False),
        *(growth(f"{name}, {queue}", each, rate) for queue, each in depths.items()),
        Figure(f"{name}, median request", median(ms), beside=f"p99 {percentile(ms, 99):,.0f}"),
    )
    center.note(f"Under load: {ledger}.")
    if errors:
        center.findings.errors.append(f"load: {len(errors)}, the first: {errors[0]}")


def _watch(traffic: Traffic, seconds: float) -> dict[str, list[int]]:
    """The depth of each queue, about once a second."""
    depths, end = defaultdict(list), time.monotonic() + seconds
    with current_app.connection_for_read() as broker:
        while time.monotonic() < end:
            due = Timer.objects.live().filter(due_at__lte=timezone.now())
            messages = broker.default_channel.queue_declare(current_app.conf.task_default_queue)
            depths["rows due"].append(due.count())
            depths["messages in Redis"].append(messages.message_count)
            depths["calls in hand"].append(traffic.in_hand)
            time.sleep(min(1, seconds / 10))
    return depths


def growth(name: str, depths: list[int], rate: float) -> Figure:
    """A queue grows if its last fifth is deeper than its first by a second's worth of calls."""
    size = max(1, len(depths) // 5)
    fifths = [mean(depths[at : at + size]) for at in range(0, len(depths) - size + 1, size)]
    course = " ".join(f"{depth:.1f}" for depth in fifths)
    steady = fifths[-1] - fifths[0] < rate
    return Figure(
        name, max(depths), "at most", "not growing", steady, f"means {course}", compared=False
    )


def _errors(ledger: Ledger) -> list[str]:
    """Losing a unit to another dispatcher is no error, as long as the next try sends another."""
    return [*map(str, ledger.failed_attempts), *(call.trouble for call in ledger.abandoned)]

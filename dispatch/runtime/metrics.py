"""The whole center's metrics, read from PostgreSQL: any web process gives the same answer."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import product

from django.db.models import Count, Min, Q
from django.utils import timezone
from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from dispatch.incidents.models import Alert, Delivery, Heartbeat, Incident, Tally, Timer
from dispatch.incidents.reconcile import tallies
from dispatch.incidents.reconcile.tallies import Total

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
# Every series is there from the start, at zero: Prometheus sees no increase in a first sample.
RUNNERS = ("worker", "web")


class CenterCollector(Collector):
    def collect(self) -> Iterator[Metric]:
        yield from _work_done(tallies.totals())
        yield from _work_waiting()
        yield from _floor()


def exposition() -> bytes:
    return generate_latest(CenterCollector())


def _work_done(totals: Sequence[Total]) -> Iterator[Metric]:
    def having(measure: Tally.Measure, **labels: str) -> list[Total]:
        measured = (each for each in totals if each.measure == measure)
        return [each for each in measured if labels.items() <= each._asdict().items()]

    lag = HistogramMetricFamily(
        "alarmroom_timer_lag_seconds",
        "From a timer's deadline until it was taken up.",
        labels=["kind"],
    )
    failed = CounterMetricFamily(
        "alarmroom_timers_failed", "Timers that raised and were set aside.", labels=["kind"]
    )
    for kind in Timer.Kind.values:
        _add_histogram(lag, kind, having(Tally.Measure.LAG, kind=kind))
        failed.add_metric([kind], _times(having(Tally.Measure.FAILURE, kind=kind)))

    ready = HistogramMetricFamily(
        "alarmroom_recommendation_seconds",
        "From asking for a recommendation until it was computed and stored.",
        labels=["run_by"],
    )
    fired = CounterMetricFamily(
        "alarmroom_timers_fired",
        "Timers and recommendations taken up; by web when the workers left them overdue.",
        labels=["run_by"],
    )
    for runner in RUNNERS:
        _add_histogram(ready, runner, having(Tally.Measure.RECOMMENDATION, run_by=runner))
        fired.add_metric([runner], _times(having(Tally.Measure.LAG, run_by=runner)))
    yield from (lag, ready, fired, failed)


def _times(totals: Sequence[Total], within: float = math.inf) -> int:
    return sum(each.times for each in totals if each.within_seconds <= within)


def _add_histogram(family: HistogramMetricFamily, label: str, totals: Sequence[Total]) -> None:
    buckets = [(floatToGoString(bound), _times(totals, bound)) for bound in tallies.BUCKETS]
    family.add_metric([label], buckets, sum(each.microseconds for each in totals) / 1e6)


def _work_waiting() -> Iterator[Metric]:
    now = timezone.now()

    def age(moment: datetime | None, otherwise: float = 0) -> float:
        return max((now - moment).total_seconds(), 0) if moment else otherwise

    due = Timer.objects.live().filter(due_at__lte=now).aggregate(n=Count("*"), first=Min("due_at"))
    yield GaugeMetricFamily(
        "alarmroom_overdue_timers", "Timers and recommendations past their deadline.", due["n"]
    )
    yield GaugeMetricFamily(
        "alarmroom_oldest_overdue_seconds", "How late the oldest of them is.", age(due["first"])
    )
    beat = Heartbeat.objects.filter(name="worker").values_list("at", flat=True).first()
    yield GaugeMetricFamily(
        "alarmroom_worker_heartbeat_age_seconds",
        "Since any worker ran a sweep.",
        age(beat, otherwise=math.inf),
    )
    unsent = Delivery.objects.filter(outcome="").aggregate(
        new=Count("id", filter=Q(attempts=0)), retrying=Count("id", filter=Q(attempts__gt=0))
    )
    undelivered = GaugeMetricFamily(
        "alarmroom_undelivered_notifications",
        "Deliveries that are still to be sent.",
        labels=["state"],
    )
    for state, count in unsent.items():
        undelivered.add_metric([state], count)
    yield undelivered


def _floor() -> Iterator[Metric]:
    still_open = Incident.objects.open()
    found = still_open.values_list("state", "origin").annotate(Count("id"))
    counts = {(state, origin): count for state, origin, count in found}
    incidents = GaugeMetricFamily(
        "alarmroom_open_incidents", "Incidents that are not closed.", labels=["state", "origin"]
    )
    for labels in product(("pending", "active"), ("live", "simulated")):
        incidents.add_metric(labels, counts.get(labels, 0))
    yield incidents

    unconfirmed = Alert.objects.filter(confirmed_at=None).values_list("kind")
    by_kind = dict(unconfirmed.annotate(Count("id")))
    alerts = GaugeMetricFamily(
        "alarmroom_open_alerts", "Alerts that nobody has confirmed.", labels=["kind"]
    )
    for kind in Alert.Kind.values:
        alerts.add_metric([kind], by_kind.get(kind, 0))
    yield alerts

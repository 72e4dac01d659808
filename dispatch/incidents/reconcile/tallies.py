"""How promptly timers fired, counted in PostgreSQL so that every process tells the same story.

A firing inserts rows of its own, so it waits for no other, and is counted exactly if it commits.
`fold` replaces the rows with their sums, so reading the totals never gets slower.
"""

import logging
import math
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from django.db import connection, transaction
from django.db.models import Sum
from django.utils import timezone

from dispatch.incidents.models import Tally, Timer

log = logging.getLogger(__name__)

# The targets (0.25 s, 1 s and 3 s) are bounds, so the share that met each is exact.
BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 3.0, 10.0, 60.0, math.inf)

_FOLD = """
    WITH taken AS (
        DELETE FROM incidents_tally
        WHERE id IN (SELECT id FROM incidents_tally FOR UPDATE SKIP LOCKED)
        RETURNING *
    )
    INSERT INTO incidents_tally (measure, kind, run_by, within_seconds, count, microseconds)
    SELECT measure, kind, run_by, within_seconds, sum(count), sum(microseconds)
    FROM taken GROUP BY measure, kind, run_by, within_seconds
"""


class Total(NamedTuple):
    measure: str
    kind: str
    run_by: str
    within_seconds: float
    times: int
    microseconds: int


def note_fired(timer: Timer) -> None:
    """Count and log a timer. Call it in the timer's transaction, after its effect."""
    lag = timer.lateness
    measured = {Tally.Measure.LAG: lag}
    if timer.outcome == Timer.Outcome.FAILED:
        measured[Tally.Measure.FAILURE] = timedelta()
    elif timer.kind == Timer.Kind.RECOMMEND:
        measured[Tally.Measure.RECOMMENDATION] = timezone.now() - timer.due_at
    Tally.objects.bulk_create(_tally(timer, *each) for each in measured.items())
    if log.isEnabledFor(logging.INFO):
        fields = {
            "incident": timer.incident and timer.incident.number,
            "timer": timer.pk,
            "kind": timer.kind,
            "outcome": timer.outcome,
            "late_seconds": round(lag.total_seconds(), 3),
            "run_by": timer.run_by,
        }
        transaction.on_commit(partial(log.info, "Timer fired", extra=fields))


def _tally(timer: Timer, measure: Tally.Measure, span: timedelta) -> Tally:
    span = max(span, timedelta())  # a clock can be set back
    return Tally(
        measure=measure,
        kind=timer.kind,
        run_by=timer.run_by,
        within_seconds=next(bound for bound in BUCKETS if span.total_seconds() <= bound),
        microseconds=span // timedelta(microseconds=1),
    )


def fold() -> None:
    """One statement, so a reader finds either the rows or their sums."""
    with connection.cursor() as cursor:
        cursor.execute(_FOLD)


def totals() -> list[Total]:
    groups = Tally.objects.values_list("measure", "kind", "run_by", "within_seconds")
    return [Total(*row) for row in groups.annotate(Sum("count"), Sum("microseconds"))]

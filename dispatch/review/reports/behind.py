"""The records behind a figure."""

from datetime import datetime
from typing import NamedTuple

from dispatch.incidents.models import Incident
from dispatch.region.models import Unit
from dispatch.review.reports import records
from dispatch.review.reports.measures import LEFT_OUT, Measure, Outcome
from dispatch.review.reports.scope import Scope

_COUNTED = f"outcome = {Outcome.COUNTED.value}"
# Which of a figure's records: the words for them, and the SQL.
SELECTIONS = {
    "counted": ("Counted", _COUNTED),
    "late": ("Over the target", f"{_COUNTED} AND seconds > target"),
    "all": ("Counted or not", f"outcome <> {Outcome.SIMULATED.value}"),
    **{why.slug: (f"Left out: {why.label}", f"outcome = {why.value}") for why in LEFT_OUT},
}


class MeasuredRun(NamedTuple):
    incident: Incident
    unit: Unit | None
    outcome: Outcome
    started_at: datetime | None
    ended_at: datetime | None
    seconds: int | None
    target: int | None


def behind(
    scope: Scope, measure: Measure, selection: str, limit: int, skip: int = 0
) -> tuple[int, list[MeasuredRun]]:
    """How many there are, and some of them, the longest first."""
    sql = f"""
        SELECT count(*) OVER (), incident_id, unit_id, outcome,
            started_at, ended_at, seconds, target
        FROM record WHERE {SELECTIONS[selection][1]}
        ORDER BY seconds DESC NULLS LAST, incident_id, unit_id, started_at
        LIMIT %(limit)s OFFSET %(skip)s"""
    rows = records.select(sql, scope, [measure], limit=limit, skip=skip)
    incidents = Incident.objects.select_related("nature", "jurisdiction").in_bulk(
        {row[1] for row in rows}
    )
    units = Unit.objects.in_bulk({row[2] for row in rows})
    return rows[0][0] if rows else 0, [
        MeasuredRun(incidents[incident], units.get(unit), Outcome(outcome), *times)
        for _count, incident, unit, outcome, *times in rows
    ]

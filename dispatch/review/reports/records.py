"""The one query behind every figure and every list of a figure's incidents, so that they agree.

It is SQL because the ORM can neither put one window over another nor read a subquery twice.
Only this package's constants are written into it; all else is a parameter.
"""

from collections.abc import Collection, Sequence
from typing import Any

from django.db import connection, transaction

from dispatch.review.reports.in_force import FORCE_TARGETS, in_force
from dispatch.review.reports.measures import Measure, Outcome
from dispatch.review.reports.scope import Dimension, Scope

# Other systems stamp the units of one dispatch a few seconds apart.
FIRST_DISPATCH_SECONDS = 60

# One `run` for each time that a unit went, and one with no unit for a call that had none. A unit
# that went again arrives only once. An imported unit whose station is not known is taken to be
# the call's jurisdiction's own.
_RUNS = """
policy AS MATERIALIZED (
    SELECT * FROM json_to_recordset(%(policies)s) AS policy(
        id bigint, zone text, processing int, fire_turnout int, ems_turnout int,
        first_engine int, full_assignment int, ems_natures bigint[], structure_natures bigint[],
        career_force int, career_force_seconds int,
        volunteer_force int, volunteer_force_seconds int, volunteer_force_percent int,
        since timestamptz, until timestamptz
    )
), engine_for_a_time AS MATERIALIZED (
    SELECT * FROM json_to_recordset(%(spans)s) AS span(
        unit bigint, since timestamptz, until timestamptz
    )
), station AS MATERIALIZED (
    SELECT * FROM json_to_recordset(%(stations)s) AS station(
        id bigint, jurisdiction_id bigint, since timestamptz, until timestamptz
    )
), call AS MATERIALIZED (
    SELECT i.id AS incident_id, i.jurisdiction_id, {call_key} AS call_key, i.received_at,
        CASE WHEN i.received_known THEN coalesce(i.due_at, i.received_at) END AS call_received_at,
        i.origin = 'simulated' AND NOT %(simulated)s AS simulated,
        i.nature_id = ANY(ems_natures) AS ems,
        CASE WHEN i.nature_id = ANY(ems_natures) THEN ems_turnout ELSE fire_turnout END
            AS turnout_target,
        processing AS processing_target,
        first_engine AS first_engine_target,
        full_assignment AS full_assignment_target{force_targets}
    FROM incidents_incident i JOIN policy ON policy.id = i.jurisdiction_id
        AND i.received_at >= since AND i.received_at < until
    WHERE i.received_at >= %(after)s AND i.received_at < %(before)s
        AND i.merged_into_id IS NULL AND {calls_wanted}
), sent AS (
    SELECT call.*, a.id, a.unit_id, a.station_id, a.staffed,
        a.dispatched_at, a.responding_at, a.on_scene_at, a.at_destination_at, a.cleared_at,
        row_number() OVER its_runs > 1 AS again,
        min(a.dispatched_at) OVER its_runs AS unit_dispatched_at
    FROM call LEFT JOIN incidents_assignment a USING (incident_id)
    WINDOW its_runs AS (
        PARTITION BY incident_id, a.unit_id ORDER BY a.on_scene_at, a.id
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
    )
), arrival AS (
    SELECT a.*, coalesce(station.jurisdiction_id, a.jurisdiction_id) AS provider_id,
        row_number() OVER its_units AS arrival,
        min(a.dispatched_at) OVER its_units AS first_dispatched_at,
        min(a.responding_at) OVER its_units AS first_responding_at
    FROM sent a LEFT JOIN station ON station.id = a.station_id
        AND a.received_at >= since AND a.received_at < until
    WINDOW its_units AS (
        PARTITION BY incident_id ORDER BY again, a.on_scene_at, a.id
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
    )
), run AS (
    SELECT {columns} FROM (
        SELECT *,
            min(arrival) FILTER (
                WHERE unit_id = ANY(%(engines)s::bigint[])
                OR unit_id = ANY(%(changed)s::bigint[]) AND EXISTS (
                    SELECT FROM engine_for_a_time
                    WHERE unit = unit_id AND received_at >= since AND received_at < until
                )
            ) OVER its_units AS first_engine,
            count(*) FILTER (
                WHERE NOT again AND unit_dispatched_at - first_dispatched_at <= %(together)s
            ) OVER its_units AS first_sent,
            count(staffed) OVER its_units AS head_counts,
            count(*) OVER its_units AS runs,
            coalesce(sum({brings}) OVER (its_units ORDER BY arrival), 0) AS people,
            {brings} AS brought
        FROM arrival WINDOW its_units AS (PARTITION BY incident_id)
    ) every_run
    WHERE {runs_wanted}
)"""

# The people that a run brings to the scene.
_BRINGS = "CASE WHEN again OR on_scene_at IS NULL THEN 0 ELSE coalesce(staffed, 0) END"
_FORCE_TARGETS = f", i.nature_id = ANY(structure_natures) AS structure, {', '.join(FORCE_TARGETS)}"

# Subtracting two instants gives elapsed time, whatever the clocks did in between.
_RECORDS = f"""
    SELECT {{place}} AS measure, {{key}} AS key, incident_id, unit_id, {{m.target}}::int AS target,
        {{m.percent}}::int AS percent,
        {{m.start}} AS started_at, {{m.end}} AS ended_at,
        floor(date_part('epoch', {{m.end}} - {{m.start}}) + 0.5)::bigint AS seconds,
        CASE
            WHEN simulated THEN {Outcome.SIMULATED.value}
            WHEN {{m.end}} >= {{m.start}} THEN {Outcome.COUNTED.value}
            WHEN {{m.end}} < {{m.start}} THEN {Outcome.OUT_OF_ORDER.value}
            ELSE {Outcome.MISSING_TIME.value}
        END AS outcome
    FROM run WHERE {{m.taken}}"""


def select(
    sql: str,
    scope: Scope,
    measures: Sequence[Measure],
    by: Dimension | None = None,
    divided: Collection[Measure] = (),
    **values: Any,
) -> list[tuple[Any, ...]]:
    """Run `sql`, which reads the table `record`. Its `measure` is a place in `measures`.

    Its `key` is the record's group in `by`, for the measures that are `divided`.
    """
    call_key = by.sql if by and not by.of_unit else "NULL::int"
    key = by.sql if by and by.of_unit else "call_key"
    # PostgreSQL skips a window whose result is not asked for.
    used = {key, "incident_id", "unit_id", "simulated"}.union(*(each.columns for each in measures))
    runs = _RUNS.format(
        columns=", ".join(sorted(used)),
        call_key=call_key,
        brings=_BRINGS,
        force_targets=_FORCE_TARGETS if "structure" in used else "",
        calls_wanted=_wanted(scope, of_unit=False),
        runs_wanted=_wanted(scope, of_unit=True),
    )
    records = " UNION ALL ".join(
        _RECORDS.format(place=place, key=key if measure in divided else "NULL::bigint", m=measure)
        for place, measure in enumerate(measures)
    )
    values |= {"together": f"{FIRST_DISPATCH_SECONDS} seconds"}
    values |= in_force() | {each.name: group.key for each, group in scope.only.items()}
    values |= {"after": scope.after, "before": scope.before, "simulated": scope.simulated}
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL work_mem = '128MB'")  # a year is sorted without the disk
        cursor.execute(f"WITH {runs}, record AS ({records}) {sql}", values)
        return list(cursor.fetchall())


def _wanted(scope: Scope, *, of_unit: bool) -> str:
    conditions = [
        f"{dimension.sql} IS NULL"
        if group.key is None
        else f"{dimension.sql} = %({dimension.name})s"
        for dimension, group in scope.only.items()
        if dimension.of_unit == of_unit
    ]
    if scope.aid and of_unit:
        conditions.append("provider_id <> jurisdiction_id")
    return " AND ".join(conditions) or "true"

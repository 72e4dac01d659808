"""Reads the tables themselves, so that no code under test stands between them and the checks."""

import time

import psycopg

from drills.records import Alert, Assignment, Entry, Incident, Records, Timer

ON_INCIDENT = """
    JOIN incidents_incident i ON i.id = incident_id LEFT JOIN region_unit u ON u.id = x.unit_id"""
NAMES = "i.number, coalesce(u.code, '')"


def _seconds(*times: str) -> str:
    return ", ".join(f"date_part('epoch', {each})" for each in times)


RECOMMENDED = "(SELECT min(computed_at) FROM incidents_recommendation WHERE incident_id = i.id)"
INCIDENTS = f"""
    SELECT number, comments, {_seconds("entered_at", RECOMMENDED, "closed_at")}
    FROM incidents_incident i"""
ENTRIES = f"""
    SELECT i.number, x.kind, {_seconds("x.at")}, coalesce(u.code, ''), x.code, actor LIKE 'desk-%'
    FROM incidents_entry x {ON_INCIDENT}"""
ANSWERED = "least(responding_at, staged_at, on_scene_at)"
# The unit that a silent cover was sent for may have answered since.
NOT_NEEDED = """
    SELECT count(*) FROM incidents_alert a
    WHERE (a.incident_id, a.unit_id, a.kind) = (x.incident_id, x.unit_id, 'cover')
        AND a.at BETWEEN x.dispatched_at AND coalesce(x.cleared_at, 'infinity')
        AND position('No cover is needed' IN a.text) > 0"""
ASSIGNMENTS = f"""
    SELECT {NAMES}, {_seconds("x.dispatched_at", ANSWERED, "x.cleared_at")}, ending,
           (SELECT count(*) FROM incidents_request WHERE replaces_id = x.id AND kind = 'cover')
           + ({NOT_NEEDED})
    FROM incidents_assignment x {ON_INCIDENT}"""
ALERTS = (
    f"SELECT {NAMES}, kind, {_seconds('x.due_at', 'x.at')} FROM incidents_alert x {ON_INCIDENT}"
)
TIMERS = f"""
    SELECT {NAMES}, kind, {_seconds("x.due_at")}, outcome, {_seconds("ended_at")}, run_by
    FROM incidents_timer x {ON_INCIDENT}"""


def read(line: psycopg.Connection) -> Records:
    line.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
    with line.transaction():
        return Records(
            time.time(),
            [Incident(*row) for row in line.execute(INCIDENTS)],
            [Entry(*row) for row in line.execute(ENTRIES)],
            [Assignment(*row) for row in line.execute(ASSIGNMENTS)],
            [Alert(*row) for row in line.execute(ALERTS)],
            [Timer(*row) for row in line.execute(TIMERS)],
        )

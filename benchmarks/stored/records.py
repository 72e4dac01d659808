"""What working the stored incidents would have left in the other tables that live work uses.

The seals have the size of real ones and seal nothing, so `verify_history` refuses these entries.
"""

from benchmarks.stored.bulk import insert
from dispatch.incidents.models import (
    Alert,
    Announcement,
    Entry,
    Head,
    Recommendation,
    Request,
    Timer,
    UnitLog,
)

NOTES = [
    "Caller reports smoke from the garage.",
    "Patient is conscious and breathing.",
    "Gate code given to the crew.",
    "Dog loose in the back yard.",
    "Police asked for traffic control.",
    "Second caller confirms the address.",
    "Hydrant on the corner is out of service.",
]
SEAL = "sha256('')"
RUNS = "incidents_assignment run JOIN region_unit unit ON unit.id = run.unit_id"
STATUSES = """LATERAL (VALUES
    ('dispatched', run.dispatched_at), ('responding', run.responding_at),
    ('on_scene', run.on_scene_at), ('in_quarters', run.cleared_at)
) AS step (status, at)"""
STATUS_TEXT = "unit.code || ' ' || replace(status, '_', ' ') || '.'"


def store_records() -> None:
    _entries()
    _unit_log()
    _decisions()
    _timers()
    _alerts()


def _entries() -> None:
    """One call in 50 has each of the entries that put it on a supervisor's list."""
    lines = f"""incidents_incident i, LATERAL (
        SELECT row_number() OVER (ORDER BY at, turn) AS seq, * FROM (
            SELECT * FROM (VALUES
                (1, entered_at, 'entered', '', NULL::bigint, 'Entered: a call at ' || address),
                (2, entered_at, 'recommendation', '', NULL, 'Recommended: the closest units.'),
                (3, entered_at, 'dispatch', '', NULL, 'Dispatched the recommended units.'),
                (4, entered_at, 'note', '', NULL, (%(notes)s::text[])[1 + mod(i.id, {len(NOTES)})]),
                (5, entered_at, (ARRAY['ack_request', 'override', 'emergency'])[mod(i.id, 50)],
                    '', NULL, 'Marked for review.'),
                (6, entered_at + interval '9 min', 'milestone', 'PC', NULL, 'Patient contact.'),
                (7, closed_at, 'closed', '', NULL, '#' || number || ' closed: All units clear.')
            ) AS line (turn, at, kind, code, unit_id, text) WHERE kind IS NOT NULL
            UNION ALL
            SELECT 0, at, 'unit_status', status, unit.id, {STATUS_TEXT} FROM {RUNS}, {STATUSES}
            WHERE run.incident_id = i.id AND at IS NOT NULL AND status <> 'dispatched'
        ) unnumbered
    ) line"""
    insert(
        Entry,
        lines,
        {"notes": NOTES},
        incident_id="i.id",
        recorded_at="at",
        actor="'dispatcher-' || mod(i.id, 40)",
        seal=SEAL,
        **{name: f"line.{name}" for name in ("seq", "at", "kind", "code", "unit_id", "text")},
    )
    ends = "incidents_entry GROUP BY incident_id ORDER BY incident_id"
    insert(Head, ends, incident_id="incident_id", seq="max(seq)", seal=SEAL)


def _unit_log() -> None:
    insert(
        UnitLog,
        f"{RUNS}, {STATUSES} WHERE at IS NOT NULL",
        unit_id="unit.id",
        at="at",
        status="status",
        station_id="run.station_id",
        incident_id="run.incident_id",
        actor="'dispatcher-' || mod(run.incident_id, 40)",
        text=STATUS_TEXT,
    )


def _decisions() -> None:
    """The request, its recommendation and the voice dispatch, each with the incident's key."""
    each = {"id": "id", "incident_id": "id"}
    insert(
        Request,
        "incidents_incident",
        **each,
        kind="'initial'",
        state="'dispatched'",
        label="'Initial assignment'",
        requirements="'ENG'",
        requested_at="entered_at",
    )
    insert(
        Recommendation,
        f"{RUNS} GROUP BY incident_id ORDER BY incident_id",
        id="incident_id",
        incident_id="incident_id",
        state="'dispatched'",
        computed_at="min(dispatched_at)",
        computed_by="'worker'",
        units="""jsonb_agg(jsonb_build_object(
            'unit', unit.code, 'fills', fills, 'miles', 1.2, 'seconds', 180, 'estimated', true
        ))""",
        sent="array_agg(unit.code)",
    )
    links = Recommendation.requests.through
    insert(links, "incidents_incident", recommendation_id="id", request_id="id")
    insert(
        Announcement,
        "incidents_incident",
        **each,
        state="'voiced'",
        due_at="entered_at",
        script="'{units}, {nature}, {address}.'",
        parts="jsonb_build_object('staging', '')",
    )
    voiced = Announcement.assignments.through
    insert(voiced, "incidents_assignment", announcement_id="incident_id", assignment_id="id")


def _timers() -> None:
    """A recommendation and a waiting-call alert for each call, and a chase for each unit."""
    timers = """(
        SELECT id AS incident_id, NULL::bigint AS assignment_id, NULL::bigint AS unit_id,
            kind, entered_at + seconds * interval '1 s' AS due_at, entered_at AS ended_at
        FROM incidents_incident, (VALUES ('recommend', 0), ('waiting', 60)) AS step (kind, seconds)
        UNION ALL
        SELECT incident_id, id, unit_id, kind, dispatched_at + seconds * interval '1 s',
            coalesce(responding_at, dispatched_at)
        FROM incidents_assignment,
            (VALUES ('ack_request', 60), ('cover', 120), ('no_contact', 180)) step (kind, seconds)
    ) timer"""
    insert(
        Timer,
        timers,
        outcome="CASE WHEN due_at <= ended_at THEN 'fired' ELSE 'cancelled' END",
        run_by="CASE WHEN due_at <= ended_at THEN 'worker' ELSE '' END",
        ended_at="least(due_at, ended_at)",
        **{name: name for name in ("incident_id", "assignment_id", "unit_id", "kind", "due_at")},
    )


def _alerts() -> None:
    asked = "dispatched_at + interval '60 s'"
    insert(
        Alert,
        f"{RUNS} WHERE responding_at > {asked}",
        kind="'ack_request'",
        incident_id="incident_id",
        unit_id="unit.id",
        due_at=asked,
        at=asked,
        text="unit.code || ' has not acknowledged.'",
        confirmed_at="responding_at",
        confirmed_by="'system'",
    )

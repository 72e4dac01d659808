"""Fill the database with years of made-up closed incidents, in SQL, for benchmarks that need many.

Run from the project's root, on an empty data folder:
ALARMROOM_DATA_DIR=/tmp/history python -m benchmarks.history [INCIDENTS]

They are marked as imported. Each has one to six units, two on average, and one note.
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

import django

INCIDENTS = 1_000_000
START, END = datetime(2021, 1, 1, 7, tzinfo=UTC), datetime(2026, 1, 1, 7, tzinfo=UTC)
NOTES = [
    "Caller reports smoke from the garage.",
    "Patient is conscious and breathing.",
    "Gate code given to the crew.",
    "Dog loose in the back yard.",
    "Police asked for traffic control.",
    "Second caller confirms the address.",
    "Hydrant on the corner is out of service.",
]


def _later(than: str, least: int, spread: int) -> str:
    return f"{than} + ({least} + floor(random() * random() * {spread})) * interval '1 second'"


def _insert(model: Any, source: str, values: dict[str, Any], **columns: str) -> None:
    """INSERT … SELECT. Each column that is not given takes its model's default."""
    from django.db import connection

    for field in model._meta.concrete_fields:
        given = field.column in columns or field.primary_key or field.generated
        if not (given or field.null or field.has_db_default()):
            columns[field.column] = f"%(_{field.column})s::{field.db_type(connection)}"
            values[f"_{field.column}"] = field.get_db_prep_save(field.get_default(), connection)
    names = ", ".join(map(connection.ops.quote_name, columns))
    select = f"SELECT {', '.join(columns.values())} FROM {source}"
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {model._meta.db_table} ({names}) {select}", values)


def _incidents(count: int) -> None:
    from dispatch.incidents.models import Incident
    from dispatch.plans.models import Nature
    from dispatch.region.models import Station

    natures = list(Nature.objects.values_list("pk", flat=True))
    places = list(Station.objects.values_list("jurisdiction", flat=True))
    step = (END - START) / count
    _insert(
        Incident,
        "(SELECT n, %(start)s + (n - 1) * %(step)s AS at FROM generate_series(1, %(count)s) n) c",
        {"start": START, "step": step, "count": count, "natures": natures, "places": places},
        number="'H' || lpad(n::text, 7, '0')",
        state="'closed'",
        origin="'imported'",
        nature_id=f"(%(natures)s::bigint[])[1 + floor(random() * {len(natures)})]",
        priority="3",
        address="100 + floor(random() * 9900) || ' N ' || 10 * (1 + mod(n, 97)) || 'TH ST'",
        latitude="33.3 + random() * 0.4",
        longitude="-112.3 + random() * 0.5",
        location_verified="random() > 0.01",
        jurisdiction_id=f"(%(places)s::bigint[])[1 + floor(random() * {len(places)})]",
        received_at="at",
        answered_at="at",
        entered_at=_later("at", 15, 90),
        closed_at="at + interval '1 hour'",
    )


def _assignments() -> None:
    from dispatch.incidents.models import Assignment
    from dispatch.region.models import Unit

    units = list(Unit.objects.values_list("pk", flat=True))
    runs = f"""(
        SELECT i.id, entered_at AS sent, {_later("entered_at", 20, 120)} AS rolling,
            (%(units)s::bigint[])[1 + mod(i.id * 7 + n * 13, {len(units)})] AS unit
        FROM incidents_incident i,
            generate_series(1, (ARRAY[1, 1, 1, 1, 1, 2, 2, 2, 3, 6])[1 + mod(i.id, 10)]) n
        ORDER BY i.id
    ) run"""
    _insert(
        Assignment,
        runs,
        {"units": units},
        incident_id="run.id",
        unit_id="unit",
        station_id="(SELECT station_id FROM region_unit WHERE id = unit)",
        dispatched_at="sent",
        responding_at="CASE WHEN random() > 0.02 THEN rolling END",
        on_scene_at=f"CASE WHEN random() > 0.1 THEN {_later('rolling', 90, 500)} END",
        cleared_at=_later("rolling", 600, 2400),
        ending="'cleared'",
    )


def _notes() -> None:
    from dispatch.incidents.models import Entry

    _insert(
        Entry,
        "incidents_incident",
        {"notes": NOTES},
        incident_id="id",
        seq="1",
        at="entered_at",
        recorded_at="entered_at",
        kind="'note'",
        actor="'dispatcher-' || mod(id, 40)",
        text=f"(%(notes)s::text[])[1 + mod(id, {len(NOTES)})]",
    )


def fill(count: int) -> None:
    """Load Phoenix, and `count` incidents spread evenly from START to END."""
    from django.core.management import call_command
    from django.db import connection, transaction

    from dispatch.incidents.models import Incident

    if Incident.objects.exists():
        sys.exit("This database already holds incidents. Use an empty data folder.")
    call_command("import_region", "phoenix", verbosity=0)
    with connection.cursor() as cursor:
        with transaction.atomic():
            cursor.execute("SET LOCAL session_replication_role = replica")  # no triggers
            cursor.execute("SELECT setseed(0)")
            _incidents(count)
            _assignments()
            _notes()
        cursor.execute("VACUUM ANALYZE")


@contextmanager
def database() -> Iterator[None]:
    """The embedded database of ALARMROOM_DATA_DIR, else a throw-away one."""
    with tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch:
        os.environ.pop("DATABASE_URL", None)
        os.environ.setdefault("ALARMROOM_DATA_DIR", scratch)
        os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
        django.setup()
        from dispatch.runtime.database import migrate, running
        from dispatch.runtime.folder import DataFolder

        folder = DataFolder.from_environment()
        with running(folder):
            migrate(folder)
            yield


if __name__ == "__main__":
    with database():
        fill(int(sys.argv[1]) if len(sys.argv) > 1 else INCIDENTS)

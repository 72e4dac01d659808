"""Fill a database with 1,000 units and years of made-up closed incidents, for other benchmarks.

Run from the project's root: python -m benchmarks.history [INCIDENTS] --folder FOLDER
"""

import os
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.scratch import scratch_database

INCIDENTS = 1_000_000
UNITS = 1000
FOLDER_HELP = "keep each filled center below this folder, and use it again next time"


def fill(incidents: int, units: int = UNITS) -> None:
    """All or nothing, and only if the database holds no incident yet."""
    from django.apps import apps
    from django.core.management.color import no_style
    from django.db import connection, transaction

    from benchmarks.stored import fleet
    from benchmarks.stored.incidents import store_assignments, store_incidents
    from benchmarks.stored.records import store_records
    from dispatch.incidents.models import Incident
    from dispatch.region.models import Unit

    if Incident.objects.exists():
        return
    print(f"Storing {incidents:,} incidents.", file=sys.stderr)
    with transaction.atomic():
        if not Unit.objects.exists():
            fleet.load_region()
        fleet.grow(units)
    with connection.cursor() as cursor:
        with transaction.atomic():
            cursor.execute("SET LOCAL session_replication_role = replica")  # no triggers
            cursor.execute("SET LOCAL maintenance_work_mem = '512MB'; SET LOCAL work_mem = '256MB'")
            cursor.execute("SELECT setseed(0)")
            store_incidents(incidents)
            store_assignments()
            store_records()
            models = list(apps.get_app_config("incidents").get_models())
            for statement in connection.ops.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)
        cursor.execute("VACUUM (FREEZE, ANALYZE)")  # or autovacuum would, during the measuring
        cursor.execute("CHECKPOINT")


@contextmanager
def filled_database(description: str | None) -> Iterator[None]:
    """The history that the command line asks for: kept, in ALARMROOM_DATA_DIR, or thrown away."""
    parser = ArgumentParser(description=description)
    parser.add_argument("incidents", nargs="?", type=int, default=INCIDENTS)
    parser.add_argument("--folder", type=Path, help=FOLDER_HELP)
    asked = parser.parse_args()
    kept = asked.folder and asked.folder / str(asked.incidents)
    with scratch_database(kept or os.environ.get("ALARMROOM_DATA_DIR")):
        fill(asked.incidents)
        yield


if __name__ == "__main__":
    with filled_database(__doc__):
        pass

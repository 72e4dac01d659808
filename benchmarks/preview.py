"""Time to preview three drafts on a simulated month of Phoenix's calls, in a throw-away database.

Run from the project's root: python -m benchmarks.preview [CALLS]
"""

import os
import sys
import tempfile
import time

import django
import psutil

CALLS = 50_000


def measure(calls: int) -> None:
    from django.core.management import call_command
    from django.db import connection

    from benchmarks.simulated_month import simulate
    from dispatch.drafts.models import Draft
    from dispatch.plans.models import ResponseType
    from dispatch.region.accounts import create_account
    from dispatch.region.models import Station, Unit
    from dispatch.review.preview.running import request_preview, run_waiting

    call_command("import_region", "phoenix", verbosity=0)
    print(simulate(calls))
    author = create_account("planner", "admin")[0]

    def with_a_rescue(*codes: str) -> list[tuple[object, str, object]]:
        types = ResponseType.objects.filter(code__in=codes)
        return [(row, "requirements", f"RES, {row.requirements}") for row in types]

    drafts = {
        "A rescue on every three-and-one": with_a_rescue("3-1"),
        "A rescue on every ALS and BLS call": with_a_rescue("ALS", "BLS"),
        "An engine moved to another station": [
            (Unit.objects.get(code="E1"), "station", Station.objects.last().pk)
        ],
    }
    server = psutil.Process(connection.connection.info.backend_pid)
    print("| Draft | Calls that differ | Elapsed | Worker CPU | PostgreSQL CPU |")
    for name, edits in drafts.items():
        draft = Draft.objects.create(name=name, author=author)
        for row, field, value in edits:
            draft.edits.create(
                table=row._meta.label_lower,
                key=row.pk,
                before={field: row.serializable_value(field)},
                after={field: value},
                author=author,
            )
        preview = request_preview(draft, draft.author)
        clocks = (time.perf_counter, time.process_time, lambda: sum(server.cpu_times()[:2]))
        started = [clock() for clock in clocks]
        run_waiting()
        spent = [f"{clock() - start:.1f} s" for clock, start in zip(clocks, started, strict=True)]
        preview.refresh_from_db()
        assert preview.calls == calls, preview.error
        print(f"| {name} | {preview.findings['differing']:,} | {' | '.join(spent)} |", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(
            ALARMROOM_DATA_DIR=scratch,
            DJANGO_SETTINGS_MODULE="config.settings",
            CELERY_BROKER_URL="memory://localhost/",  # this process plays the worker
        )
        django.setup()
        from dispatch.runtime import database
        from dispatch.runtime.folder import DataFolder

        folder = DataFolder.from_environment()
        with database.running(folder):
            database.migrate(folder)
            measure(int(sys.argv[1]) if len(sys.argv) > 1 else CALLS)


if __name__ == "__main__":
    main()

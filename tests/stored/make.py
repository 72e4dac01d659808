"""Store this release's database: `python -m tests.stored.make [--release]`."""

import argparse
import hashlib
import json
import os
import sys
import tempfile
from datetime import UTC, datetime

import django
import time_machine

from dispatch.runtime.folder import DataFolder
from dispatch.runtime.release import release
from tests.stored import RELEASED, RELEASES, released


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", action="store_true", help="then freeze the files for good")
    freeze = parser.parse_args().release
    backup, facts = (RELEASES / f"{release()}.{kind}" for kind in ("zip", "json"))
    if backup.name in released():
        sys.exit(f"{release()} is released, and its files never change. Raise the version first.")
    with tempfile.TemporaryDirectory() as scratch:
        _set_up_django(scratch)
        facts.write_text(json.dumps(_store(backup), indent=1) + "\n")
    backup.chmod(0o644)
    if freeze:
        with RELEASED.open("a") as listing:
            for file in (backup, facts):
                print(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}", file=listing)
    print(f"Wrote {backup} ({backup.stat().st_size:,} bytes) and {facts.name}.")


def _set_up_django(scratch):
    for name in [*os.environ]:
        if name.startswith("ALARMROOM_") or name in {"DATABASE_URL", "REDIS_URL"}:
            del os.environ[name]
    os.environ.update(
        ALARMROOM_DATA_DIR=scratch,
        ALARMROOM_SECRET_KEY="an-illustrative-secret-key-that-guards-nothing-at-all",
        ALARMROOM_HISTORY_KEY="an-illustrative-history-key-that-guards-nothing",
        CELERY_BROKER_URL="memory://",
        DJANGO_SETTINGS_MODULE="config.settings",
    )
    django.setup()


def _store(backup):
    from dispatch.runtime import database
    from dispatch.runtime.backups import back_up
    from tests.stored import center, facts

    folder = DataFolder.from_environment()
    with database.running(folder):
        database.migrate(folder)
        with time_machine.travel(datetime(2026, 6, 1, 19, tzinfo=UTC), tick=False) as clock:
            account = center.work_a_shift(clock)
            stopped_at = datetime.now(UTC).isoformat()
        back_up(folder, backup)
        rows = facts.row_counts()
        print("Tables with no rows:", ", ".join(t for t in rows if not rows[t]) or "none")
        return {"stopped_at": stopped_at, "account": account, "rows": rows, **facts.observe()}


if __name__ == "__main__":
    main()

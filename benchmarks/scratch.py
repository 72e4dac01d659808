"""A database for one benchmark."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import call_command

from benchmarks.rig.attach import attach


@contextmanager
def scratch_database(
    kept: Path | str | None = None, settings: str = "config.settings"
) -> Iterator[str]:
    """Sets Django up on a migrated database, and yields its folder: `kept`, or a throw-away."""
    with tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch:
        attach(kept or scratch, settings)
        from django.core.management.commands import migrate

        from dispatch.runtime import database
        from dispatch.runtime.folder import DataFolder

        folder = DataFolder.from_environment()
        with database.running(folder):
            # Django's own command. The product's would first back up gigabytes of made-up history.
            call_command(migrate.Command(), interactive=False, verbosity=0)
            yield str(folder.path)

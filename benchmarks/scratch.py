"""A database for one benchmark."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.rig.attach import attach


@contextmanager
def scratch_database(
    kept: Path | str | None = None, settings: str = "config.settings"
) -> Iterator[str]:
    """Sets Django up on a migrated database, and yields its folder: `kept`, or a throw-away."""
    with tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch:
        attach(kept or scratch, settings)
        from dispatch.runtime import database
        from dispatch.runtime.folder import DataFolder

        folder = DataFolder.from_environment()
        with database.running(folder):
            database.migrate(folder)
            yield str(folder.path)

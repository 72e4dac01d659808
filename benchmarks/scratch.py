"""A database for one benchmark."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import django


@contextmanager
def scratch_database() -> Iterator[str]:
    """Sets Django up on a new, migrated database, and yields its folder, which it removes."""
    with tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(ALARMROOM_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        from dispatch.runtime import database
        from dispatch.runtime.folder import DataFolder

        folder = DataFolder.from_environment()
        with database.running(folder):
            database.migrate(folder)
            yield scratch

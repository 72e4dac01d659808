"""Reading a center's records from this process, through Django's models."""

import os
from pathlib import Path

import django

# These would lead to some other center than the folder's.
FOREIGN = ("DATABASE_URL", "REDIS_URL", "CELERY_BROKER_URL", "ALARMROOM_")


def attach(folder: Path | str, settings: str = "config.settings") -> None:
    """Set Django up on the embedded servers of a data folder. A process can do this once."""
    for name in list(os.environ):
        if name.startswith(FOREIGN):
            del os.environ[name]
    os.environ.update(ALARMROOM_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE=settings)
    django.setup()

"""Settings route these tasks to the background worker, away from anything live."""

import subprocess
import sys
from typing import Any

from celery import shared_task, signals
from django.utils import timezone

from dispatch.exchange.models import Upload

_importers: list[subprocess.Popen[bytes]] = []  # one at most


@shared_task(ignore_result=True)
def start_imports() -> None:
    """In a process of their own: its memory goes back, and coverage is watched meanwhile."""
    _importers[:] = [each for each in _importers if each.poll() is None]
    waiting = Upload.objects.filter(state__in=Upload.PENDING)
    if waiting.update(heard_at=timezone.now()) and not _importers:
        _importers.append(subprocess.Popen([sys.executable, "-m", "django", "run_imports"]))


@shared_task(ignore_result=True)
def remove_old_uploads() -> None:
    Upload.remove_old()


def _stop_imports(**_: Any) -> None:
    """The work is rolled back, and the next worker begins it again."""
    for each in _importers:
        each.terminate()


signals.worker_shutdown.connect(_stop_imports)

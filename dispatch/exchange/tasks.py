"""Settings route these tasks to the background worker, away from anything live."""

import subprocess
import sys
from typing import Any

from celery import shared_task, signals
from django.db import transaction
from django.utils import timezone

from dispatch.exchange.models import Upload
from dispatch.exchange.uploads.claims import is_free

_importers: list[subprocess.Popen[bytes]] = []  # one at most


@shared_task(ignore_result=True)
def start_imports() -> None:
    """In a process of their own: its memory goes back, and coverage is watched meanwhile."""
    _importers[:] = [each for each in _importers if each.poll() is None]
    with transaction.atomic():
        # One that is locked is committing, which can take a while.
        waiting = Upload.objects.filter(state__in=Upload.PENDING)
        keys = list(waiting.select_for_update(skip_locked=True).values_list("pk", flat=True))
        waiting.filter(pk__in=keys).update(heard_at=timezone.now())
    if not _importers and any(map(is_free, keys)):
        _importers.append(subprocess.Popen([sys.executable, "-m", "django", "run_imports"]))


@shared_task(ignore_result=True)
def remove_old_uploads() -> None:
    Upload.remove_old()


def _stop_imports(**_: Any) -> None:
    """The work is rolled back, and the next worker begins it again."""
    for each in _importers:
        each.terminate()


signals.worker_shutdown.connect(_stop_imports)

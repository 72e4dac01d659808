"""What the sender can ask for. Short work is done at once, and long work is left for the worker."""

import time
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from dispatch.exchange.imports.kinds import kind_named
from dispatch.exchange.models import Upload
from dispatch.exchange.report import Report
from dispatch.exchange.uploads.access import tells_secrets
from dispatch.exchange.uploads.working import work_on
from dispatch.rules.errors import Conflict

SMALL_BYTES = 500_000
PATIENCE_SECONDS = 10
GONE = "That file has already been applied, or a later one has replaced it. Nothing was imported."
STALE = "That page was out of date, so nothing was done. This is how the import stands now."
CANCELLED = "Cancelled. Nothing was imported."


class _TooLong(Exception):
    pass


def is_long(kind: str, size: int) -> bool:
    return size > SMALL_BYTES and not tells_secrets(kind_named(kind))


def check(upload: Upload, **changes: Any) -> None:
    _ask(upload, Upload.State.CHECKING, outcome={}, **changes)


def apply(upload: Upload, shown: str, **changes: Any) -> Report | None:
    """With the report, if it was applied at once."""
    if not shown or shown != upload.outcome.get("fingerprint"):
        raise Conflict(STALE)
    return _ask(upload, Upload.State.APPLYING, **changes)


def cancel(upload: Upload) -> bool:
    """Whether it came in time. If so the work can no longer commit, whenever it notices."""
    pending = Upload.objects.filter(pk=upload.pk, state__in=Upload.PENDING)
    return bool(pending.update(state=Upload.State.CHECKED, turn=F("turn") + 1, notice=CANCELLED))


@transaction.atomic
def _ask(upload: Upload, state: str, **changes: Any) -> Report | None:
    """The row stays locked, so a second press waits for the first and then finds it done."""
    row = Upload.objects.filter(pk=upload.pk)
    fresh = {"attempts": 0, "heard_at": timezone.now(), "stage": "", "percent": None, "notice": ""}
    idle = row.filter(turn=upload.turn, state=Upload.State.CHECKED)
    if not idle.update(state=state, turn=upload.turn + 1, **fresh, **changes):
        raise Conflict(STALE if row.exclude(state=Upload.State.APPLIED).exists() else GONE)
    upload.refresh_from_db()
    if upload.is_long:
        return None
    deadline, must_finish = (
        time.monotonic() + PATIENCE_SECONDS,
        tells_secrets(kind_named(upload.kind)),
    )

    def watch_the_clock(stage: str, done: int, total: int) -> None:
        if time.monotonic() > deadline and not must_finish:
            raise _TooLong

    report = None
    try:
        report = work_on(upload, watch_the_clock)
    except _TooLong:  # A small file can unpack to a great many rows.
        row.update(is_long=True, heard_at=timezone.now())
    upload.refresh_from_db()
    return report

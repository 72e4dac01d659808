"""Works through the long uploads, in a process that the background worker starts for them."""

import logging
import time
from contextlib import closing, suppress

from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError, connections
from django.db.models import F
from django.utils import timezone

from dispatch.exchange.models import Upload
from dispatch.exchange.uploads.claims import claim
from dispatch.exchange.uploads.working import Superseded, still_owed, work_on

logger = logging.getLogger(__name__)

REPORT_EVERY_SECONDS = 0.5
# If it is the file that kills its process, it must not go on doing so.
MOST_ATTEMPTS = 3
KEPT_STOPPING = (
    f"The work was cut off {MOST_ATTEMPTS} times, perhaps for want of memory. Nothing was imported."
)
FAILED = "It met an unexpected error, which is in the server's log. Nothing was imported."


def run_waiting() -> None:
    waiting = Upload.objects.filter(state__in=Upload.PENDING)
    for key in waiting.order_by("sent_at").values_list("pk", flat=True):
        with claim(key) as ours:
            if ours and (upload := waiting.filter(pk=key).first()):
                _attempt(upload)


def _attempt(upload: Upload) -> None:
    owed = still_owed(upload)
    if upload.attempts >= MOST_ATTEMPTS:
        owed.update(state=Upload.State.CHECKED, notice=KEPT_STOPPING)
        return
    owed.update(attempts=F("attempts") + 1)
    try:
        with closing(_Reporter(upload)) as reporter, suppress(Superseded):
            work_on(upload, reporter.report)
    except (OperationalError, InterfaceError):
        raise  # The database's fault, not the file's: the next process takes it over.
    except Exception:
        logger.exception("The import of upload %s failed", upload.pk)
        owed.update(state=Upload.State.CHECKED, notice=FAILED)


class _Reporter:
    """On a connection of its own, since nobody can see into the import's transaction."""

    def __init__(self, upload: Upload) -> None:
        self._upload, self._stage, self._due = upload, "", 0.0
        self._connection = connections.create_connection(DEFAULT_DB_ALIAS)

    def report(self, stage: str, done: int, total: int) -> None:
        if stage == self._stage and time.monotonic() < self._due:
            return
        self._stage, self._due = stage, time.monotonic() + REPORT_EVERY_SECONDS
        percent = min(100, 100 * done // total) if total else None
        with self._connection.cursor() as cursor:
            cursor.execute(
                "UPDATE exchange_upload SET stage = %s, percent = %s, heard_at = %s"
                " WHERE id = %s AND turn = %s",
                [stage[:100], percent, timezone.now(), self._upload.pk, self._upload.turn],
            )
            if not cursor.rowcount:
                raise Superseded

    def close(self) -> None:
        self._connection.close()

"""Limits on checking passwords: how often a source may fail, and how many are checked at once."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from threading import BoundedSemaphore, Lock

from django.db import connection, transaction
from django.utils import timezone

from dispatch.rules.errors import Refused
from dispatch.rules.schedules import duration
from dispatch.web.models import Attempt
from dispatch.web.sources import RequestSource, name_digest

logger = logging.getLogger(__name__)

WINDOW = timedelta(minutes=5)
FAILURES_FOR_A_NAME = 5
FAILURES_IN_ALL = 30
LONGEST_LINE = 20
BUSY_SECONDS = 5


class Throttled(Refused):
    def __init__(self, cause: str, seconds: int) -> None:
        super().__init__(f"{cause} Try again in {duration(seconds)}.")
        self.seconds = seconds


class HashingQueue:
    """A password takes a core for a good part of a second, so each waits its turn."""

    def __init__(self) -> None:
        self._places = BoundedSemaphore(LONGEST_LINE)
        self._head = Lock()

    @contextmanager
    def turn(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise Throttled("Too many are signing in at once.", BUSY_SECONDS)
        try:
            if not connection.in_atomic_block:
                connection.close()  # Those waiting must not hold the floor's connections.
            with self._head:
                yield
        finally:
            self._places.release()


_known_browsers, _strangers = HashingQueue(), HashingQueue()


@contextmanager
def attempt(source: RequestSource, name: str) -> Iterator[None]:
    """Check a password inside this. It counts as a failure unless the block ends normally."""
    digest = name_digest(name)
    _require_allowance(source, digest)  # so that a source that has none takes no place in line
    with (_known_browsers if source.is_known else _strangers).turn():
        _count(source, digest)
        try:
            yield
        except Exception:
            logger.warning("A sign-in failed, from %s.", source.key)
            raise
    Attempt.objects.filter(source=source.key, name=digest).delete()


def _count(source: RequestSource, digest: str) -> None:
    """Before the check and under a lock, so that guesses sent together gain nothing."""
    now = timezone.now()
    Attempt.objects.filter(at__lte=now - WINDOW).delete()
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 1))", [source.key])
        _require_allowance(source, digest)
        Attempt.objects.create(source=source.key, name=digest, at=now)


def _require_allowance(source: RequestSource, digest: str) -> None:
    since = timezone.now() - WINDOW
    recent = list(Attempt.objects.filter(source=source.key, at__gt=since).order_by("-at"))
    for_name = [each for each in recent if each.name == digest]
    for failures, allowed, whose in (
        (for_name, FAILURES_FOR_A_NAME, "for this name from here"),
        (recent, FAILURES_IN_ALL, "from here"),
    ):
        if len(failures) >= allowed:
            wait = math.ceil((failures[allowed - 1].at - since).total_seconds())
            raise Throttled(f"Too many failed sign-ins {whose}.", wait)

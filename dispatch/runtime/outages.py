"""Telling a server that is away from one that has refused something, and saying so briefly."""

import logging
import time

from django.db import Error, InterfaceError, OperationalError

# A broken connection, a server that is stopping or starting, and a session that it has ended.
GONE = ("08", "57P", "25P03")
QUIET_SECONDS = 30


def is_outage(error: object) -> bool:
    """Of the database. Not a deadlock or a full disk, which are faults to be logged in full."""
    if not isinstance(error, Error):
        return False
    if code := getattr(error.__cause__, "sqlstate", None):
        return bool(code.startswith(GONE))
    return isinstance(error, OperationalError | InterfaceError)


def _is_broker_outage(error: object) -> bool:
    if not isinstance(error, Exception):
        return False
    import kombu.exceptions  # not every process that logs has a use for these
    import redis.exceptions

    gone = redis.exceptions.ConnectionError, redis.exceptions.TimeoutError
    return isinstance(error, (*gone, kombu.exceptions.OperationalError))


class BriefOutages(logging.Filter):
    """In an outage every request and sweep fails alike. Say so now and then, in one line."""

    def __init__(self) -> None:
        super().__init__()
        self.said_at: dict[tuple[str, str], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        raised = record.exc_info and record.exc_info[1]
        # Celery wraps an error to carry its traceback between processes.
        for error in (getattr(raised, "exc", raised), *(record.args or ())):
            if is_outage(error):
                return self._shorten(record, "The database", error)
            if _is_broker_outage(error):
                return self._shorten(record, "Redis", error)
        return True

    def _shorten(self, record: logging.LogRecord, server: str, error: object) -> bool:
        now, topic = time.monotonic(), (record.name, server)
        if now - self.said_at.get(topic, float("-inf")) < QUIET_SECONDS:
            return False
        self.said_at[topic] = now
        record.msg, record.args = "%s is not answering: %s", (server, " ".join(str(error).split()))
        record.exc_info = record.exc_text = None
        return True

"""Keeping an outage from flooding the log."""

import logging
import time

from dispatch.web.outages.recognizing import is_broker_outage, is_outage

QUIET_SECONDS = 30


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
            if is_broker_outage(error):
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

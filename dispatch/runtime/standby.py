"""The web process stands in for the workers: it takes any due work that they have left lying."""

import logging
import threading
import time
from datetime import timedelta

from django.db import connection

from dispatch.connections.reporting import keep_watch
from dispatch.drafts.due import publish_due
from dispatch.incidents.reconcile.due import run_due
from dispatch.web.outages import is_outage

log = logging.getLogger(__name__)

# A timer must fire within a second even while a worker restarts. A recommendation is more work.
TIMERS_OVERDUE_BY = timedelta(seconds=0.6)
OVERDUE_BY = timedelta(seconds=1.5)
DRAFTS_OVERDUE_BY = timedelta(seconds=3)
PAUSE_SECONDS = 0.2
OUTBOX_SECONDS = 2
# How long a request waits for a connection once the database is known to be down. API
# requests wait in line, so each also sits out the waits of all those ahead of it.
OUTAGE_WAIT_SECONDS = 0.02


class Standby(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="standby", daemon=True)
        self.failing = False
        self.outbox_due = time.monotonic() + OUTBOX_SECONDS
        self.pool = getattr(connection, "pool", None)
        self.usual_wait = self.pool.timeout if self.pool else None

    def run(self) -> None:
        _leave_the_pool()
        while True:
            time.sleep(PAUSE_SECONDS)
            self.take_overdue_work()

    def take_overdue_work(self) -> None:
        """Never raises, and reports each outage once."""
        try:
            if self.failing:
                self._forget_connections()
                connection.ensure_connection()
                self._have_requests_wait(briefly=False)
            run_due(by="web", overdue_by=OVERDUE_BY, timers_overdue_by=TIMERS_OVERDUE_BY)
            publish_due(DRAFTS_OVERDUE_BY)
            self._watch_the_outbox()
        except Exception as error:
            outage = is_outage(error)
            self._have_requests_wait(briefly=outage)
            if not self.failing:
                cause = " ".join(str(error).split())
                log.error("Cannot check for overdue work: %s", cause, exc_info=not outage)
            self.failing = True
        else:
            if self.failing:
                log.warning("Checking for overdue work again.")
            self.failing = False

    def _watch_the_outbox(self) -> None:
        if time.monotonic() >= self.outbox_due:
            self.outbox_due = time.monotonic() + OUTBOX_SECONDS
            keep_watch()

    def _forget_connections(self) -> None:
        """Otherwise requests would find the dead ones one by one, with a growing wait at each."""
        connection.close()
        if self.pool and not self.pool.closed:
            self.pool.check()

    def _have_requests_wait(self, *, briefly: bool) -> None:
        if self.pool:
            self.pool.timeout = OUTAGE_WAIT_SECONDS if briefly else self.usual_wait


def _leave_the_pool() -> None:
    """This thread must learn of an outage first, and the pool would keep it waiting too."""
    pooled = connection.settings_dict
    options = {name: value for name, value in pooled["OPTIONS"].items() if name != "pool"}
    connection.settings_dict = {**pooled, "OPTIONS": options}

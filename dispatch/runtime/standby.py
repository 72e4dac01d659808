"""The web process stands in for the workers: it takes any due work that they have left lying."""

import logging
import threading
import time
from datetime import timedelta

from django.db import InterfaceError, OperationalError, connection

from dispatch.drafts.due import publish_due
from dispatch.incidents.due import run_due

log = logging.getLogger(__name__)

# A timer must fire within a second even while a worker restarts. A recommendation is more work.
TIMERS_OVERDUE_BY = timedelta(seconds=0.6)
OVERDUE_BY = timedelta(seconds=1.5)
DRAFTS_OVERDUE_BY = timedelta(seconds=3)
PAUSE_SECONDS = 0.2


class Standby(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="standby", daemon=True)
        self.failing = False

    def run(self) -> None:
        while True:
            time.sleep(PAUSE_SECONDS)
            self.take_overdue_work()

    def take_overdue_work(self) -> None:
        """Never raises, and reports each outage once."""
        try:
            if self.failing:
                _forget_connections()
            run_due(by="web", overdue_by=OVERDUE_BY, timers_overdue_by=TIMERS_OVERDUE_BY)
            publish_due(DRAFTS_OVERDUE_BY)
        except Exception as error:
            if not self.failing:
                outage = isinstance(error, OperationalError | InterfaceError)
                log.error("Cannot check for overdue work: %s", error, exc_info=not outage)
            self.failing = True
        else:
            if self.failing:
                log.warning("Checking for overdue work again.")
            self.failing = False


def _forget_connections() -> None:
    """This thread keeps a connection, so it learns of an outage first. Tell the pool.

    Otherwise requests would find the dead connections one by one, with a growing wait at each.
    """
    connection.close()
    if pool := getattr(connection, "pool", None):
        pool.check()

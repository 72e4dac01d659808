"""Celery's worker and beat, made to ride out an outage of Redis or PostgreSQL.

Left alone, both wait up to half a minute between attempts to reach Redis.
"""

import logging
from typing import Any

from celery import beat, signals
from celery.worker import consumer, state
from django.db import close_old_connections
from kombu import Connection

log = logging.getLogger(__name__)

# Messages expire only when a worker reads them, so with no worker they would fill Redis.
LONGEST_QUEUE = 100


class Consumer(consumer.Consumer):  # type: ignore[misc]
    def ensure_connected(self, conn: Connection) -> Connection:
        conn.ensure_connection(
            interval_start=0.25, interval_step=0, interval_max=0.25, callback=state.maybe_shutdown
        )
        return super().ensure_connected(conn)


class Scheduler(beat.Scheduler):  # type: ignore[misc]
    """Keeps nothing on disk, tries again at the next tick, and reports an outage once."""

    failing = False

    @property
    def producer(self) -> None:
        return None  # each send takes one from the pool, and so connects if it has to

    def apply_entry(self, entry: beat.ScheduleEntry, producer: None = None) -> None:
        try:
            if self._waiting() < LONGEST_QUEUE:
                self.apply_async(entry, advance=False)
        except Exception as error:
            if not self.failing:
                log.error("Cannot send %s, and will keep trying: %s", entry.name, error)
            self.failing = True
        else:
            self.failing = False

    def _waiting(self) -> int:
        queue = self.connection.default_channel.queue_declare(self.app.conf.task_default_queue)
        return int(queue.message_count)


def check_connection_before_each_task(**_: Any) -> None:
    """Workers keep their database connection, so they must notice when it has died."""
    signals.task_prerun.connect(lambda **_: close_old_connections(), weak=False)

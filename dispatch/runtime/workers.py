"""Celery's worker and beat, made to ride out an outage of Redis or PostgreSQL.

Left alone, both wait up to half a minute between attempts to reach Redis.
"""

import logging
import os
from typing import Any

from celery import Celery, beat, signals
from celery.worker import WorkController, consumer, state
from django.db import close_old_connections
from kombu.connection import Connection

log = logging.getLogger(__name__)

# Messages expire only when a worker reads them, so with no worker they would fill Redis.
LONGEST_QUEUE = 100
# Long work has a queue and a worker of its own, so that nothing live ever waits behind it.
BACKGROUND_QUEUE = "background"
BACKGROUND_NICENESS = 10


class Consumer(consumer.Consumer):  # type: ignore[misc]
    def ensure_connected(self, conn: Connection) -> Any:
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
            if self._waiting(entry) < LONGEST_QUEUE:
                self.apply_async(entry, advance=False)
        except Exception as error:
            if not self.failing:
                log.error("Cannot send %s, and will keep trying: %s", entry.name, error)
            self.failing = True
        else:
            self.failing = False

    def _waiting(self, entry: beat.ScheduleEntry) -> int:
        name = self.app.amqp.router.route({}, entry.task)["queue"].name
        return int(self.connection.default_channel.queue_declare(name).message_count)


def prepare_worker(sender: WorkController, **_: Any) -> None:
    # A worker keeps its database connection, so it must notice when that has died.
    signals.task_prerun.connect(lambda **_: close_old_connections(), weak=False)
    if not is_background(sender.app):
        from dispatch.runtime.warming import warm_up  # The settings import this module.

        warm_up()


def is_background(app: Celery) -> bool:
    return set(app.amqp.queues.consume_from) == {BACKGROUND_QUEUE}


def yield_if_background(sender: consumer.Consumer, **_: Any) -> None:
    """A worker that does nothing live gives way to the others when the processor is short."""
    if is_background(sender.app):
        os.nice(BACKGROUND_NICENESS)

"""The faults. Each lasts for the length of its block."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial

import psycopg
import redis

from benchmarks.rig.stack import eventually
from dispatch.runtime.addresses import REDIS_SOCKET
from dispatch.runtime.folder import DataFolder
from drills.center import Center, frozen

STAGING_SECONDS = 90


@dataclass(frozen=True)
class Fault:
    name: str
    title: str
    during: Callable[[Center], AbstractContextManager[object]]


@contextmanager
def nothing(center: Center) -> Iterator[None]:
    yield


@contextmanager
def kill(name: str, center: Center) -> Iterator[None]:
    """`up` would restart it at once, so `up` is held still for as long as it is to stay dead."""
    with frozen([center.supervisor]):
        center.process(name).kill()
        yield


@contextmanager
def flush_redis(center: Center) -> Iterator[None]:
    folder = DataFolder.from_environment()
    address = str(folder.socket_path(folder.run) / REDIS_SOCKET)
    # With the worker held for a moment, there are messages to lose.
    with redis.Redis(unix_socket_path=address) as broker, frozen([center.process("worker")]):
        eventually(lambda: broker.llen("celery") > 1)
        broker.flushall()
    yield


def freeze_worker(center: Center) -> AbstractContextManager[None]:
    parent = center.process("worker")
    return frozen([parent, *parent.children()])


def freeze_parent(center: Center) -> AbstractContextManager[None]:
    return frozen([center.process("worker")])


@contextmanager
def freeze_in_transaction(center: Center) -> Iterator[None]:
    """Freeze the worker's children while one has an incident locked and a timer half fired."""
    children = center.process("worker").children()
    deadline = time.monotonic() + STAGING_SECONDS
    with center.connect() as line:
        while time.monotonic() < deadline:
            with ExitStack() as freezing:
                with line.transaction():
                    if session := _trip_next_timer(line):
                        freezing.enter_context(frozen(children))
                if session and _stays_in_its_transaction(line, session):
                    yield
                    return
            time.sleep(0.05)
    raise TimeoutError("No worker could be caught inside a transaction.")


def _trip_next_timer(line: psycopg.Connection) -> int | None:
    """Lock a row that the timer's history entry will need, and see which session runs into it."""
    held = line.execute(
        """SELECT FROM incidents_head WHERE incident_id = (
               SELECT incident_id FROM incidents_timer
               WHERE outcome = '' AND kind IN ('no_contact', 'elapsed')
                 AND due_at BETWEEN now() AND now() + '0.15 s' LIMIT 1)
           FOR UPDATE SKIP LOCKED"""
    )
    deadline = time.monotonic() + (0.6 if held.rowcount else 0)
    while time.monotonic() < deadline:
        if waiting := line.execute(
            "SELECT pid FROM pg_locks"
            " WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
        ).fetchone():
            return int(waiting[0])
        time.sleep(0.01)
    return None


def _stays_in_its_transaction(line: psycopg.Connection, session: int) -> bool:
    """The session may have been the web process's, which goes on."""
    time.sleep(0.4)
    return bool(
        line.execute(
            "SELECT FROM pg_stat_activity WHERE pid = %s"
            " AND state = 'idle in transaction' AND state_change < now() - interval '0.25 s'",
            [session],
        ).rowcount
    )


@contextmanager
def crowd(center: Center) -> Iterator[None]:
    """A second beat and two more workers, from the moment that all three are at work."""
    worker = ("worker", "--pool=solo", "--without-gossip", "--without-mingle")
    with (
        center.beside("second", *worker, "--hostname=second"),
        center.beside("third", *worker, "--hostname=third"),
        center.beside("beat", "beat") as beat,
        center.connect() as line,
    ):
        sweeping = """SELECT DISTINCT application_name FROM pg_stat_activity
                      WHERE application_name IN ('second', 'third') AND query != ''"""
        eventually(lambda: line.execute(sweeping).rowcount == 2, STAGING_SECONDS)
        eventually(lambda: beat.net_connections("unix"), STAGING_SECONDS)
        yield


FAULTS = (
    Fault("none", "No fault", nothing),
    Fault("worker", "kill -9 the worker", partial(kill, "worker")),
    Fault("beat", "kill -9 beat", partial(kill, "beat")),
    Fault("redis", "kill -9 Redis", partial(kill, "redis")),
    Fault("web", "kill -9 the web server", partial(kill, "web")),
    Fault("postgres", "kill -9 PostgreSQL", partial(kill, "postgres")),
    Fault("flush", "Flush Redis", flush_redis),
    Fault("freeze", "Freeze the worker", freeze_worker),
    Fault("freeze-parent", "Freeze only its parent", freeze_parent),
    Fault("freeze-busy", "Freeze it in a transaction", freeze_in_transaction),
    Fault("crowd", "Two beats, three workers", crowd),
)

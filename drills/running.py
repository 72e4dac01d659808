"""One fault after another, each followed until the center has recovered by itself."""

import time
from contextlib import suppress

import psycopg

from drills.center import Center
from drills.faults import Fault
from drills.records import Episode

RECOVERY_SECONDS = 90
LOOK_SECONDS = 0.1


def play(center: Center, fault: Fault, seconds: float) -> Episode:
    logged = len(center.stack.output)
    episode = Episode(fault.name, fault.title, began=time.time())
    with fault.during(center):
        time.sleep(seconds)
        if fault.name == "postgres":
            answer = center.stack.api("GET", "units/", center.tokens[0])
            episode.retry_after = answer.headers.get("Retry-After", "")
    released = time.time()
    if fault.name == "postgres":
        while not center.database_is_up() and time.time() < released + RECOVERY_SECONDS:
            time.sleep(LOOK_SECONDS / 5)
        episode.database_back = time.time()
    while time.time() < released + RECOVERY_SECONDS:
        if _workers_are_back(center, since=released) and center.stack.is_healthy():
            episode.recovery = time.time() - released
            break
        time.sleep(LOOK_SECONDS)
    episode.tracebacks = center.stack.output[logged:].count("Traceback (most recent call last)")
    return episode


def _workers_are_back(center: Center, since: float) -> bool:
    """A worker has made a recommendation and, which needs beat as well, fired a timer."""
    with suppress(psycopg.OperationalError), center.connect() as line:
        kinds = line.execute(
            "SELECT DISTINCT kind = 'recommend' FROM incidents_timer"
            " WHERE run_by = 'worker' AND kind <> 'refresh' AND ended_at > to_timestamp(%s)",
            [since],
        )
        return kinds.rowcount == 2
    return False

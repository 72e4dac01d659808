"""Locks on things that are not rows. Each lasts until its transaction ends."""

from enum import IntEnum

from django.db import connection


class Lock(IntEnum):
    CONDITION = 1
    COVERAGE = 2
    SENDING = 3  # held while lanes are leased
    GAPS = 4
    MOVE_UPS = 5

    def take(self) -> None:
        self._call("pg_advisory_xact_lock")

    def share(self) -> None:
        self._call("pg_advisory_xact_lock_shared")

    def take_if_free(self) -> bool:
        return self._call("pg_try_advisory_xact_lock")

    def _call(self, function: str) -> bool:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(hashtext('alarmroom'), %s)", [self.value])
            return bool(cursor.fetchone()[0])


def lock_text(text: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [text])


def next_incident_number() -> int:
    """From a sequence, so that two calltakers never wait for each other."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT nextval('incident_number')")
        return int(cursor.fetchone()[0])

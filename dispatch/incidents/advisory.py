"""Locks on things that are not rows. Each lasts until its transaction ends."""

from enum import IntEnum

from django.db import connection


class Lock(IntEnum):
    CONDITION = 1
    COVERAGE = 2
    SENDING = 3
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

"""Which process has an upload. A claim ends with its connection, so a killed one holds nothing."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from uuid import UUID

from django.db import InterfaceError, OperationalError, connection


@contextmanager
def claim(key: UUID) -> Iterator[bool]:
    """Whether it was free."""
    number = key.int % 2**63
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [number])
        (ours,) = cursor.fetchone()
        try:
            yield ours
        finally:
            if ours:
                with suppress(OperationalError, InterfaceError):
                    cursor.execute("SELECT pg_advisory_unlock(%s)", [number])


def is_free(key: UUID) -> bool:
    with claim(key) as ours:
        return ours

"""Whether a database can hold a center, and whether it is ready to."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import Error, NotSupportedError, connection

from dispatch.rules.errors import Refused
from dispatch.runtime.schema.upgrade import known_schema

TURN = "hashtextextended('alarmroom migrate', 0)"
RETRY_SECONDS = 0.2
REMEDY = "Create it with: createdb --template=template0 --encoding=UTF8 --locale=C.UTF-8 NAME"


def require_usable() -> None:
    """Another encoding would refuse some of what people type, in the middle of a call."""
    try:
        encoding = _ask("current_setting('server_encoding')")
    except NotSupportedError as error:  # Django's word on a server that is too old
        raise Refused(str(error)) from None
    if encoding != "UTF8":
        raise Refused(f"The database's encoding is {encoding}, and must be UTF8. {REMEDY}")


def locale_warning() -> str:
    if _ask("upper('ñ')") == "Ñ":
        return ""
    return f'In this database\'s locale, a search for "PEÑA" will miss "Peña". {REMEDY}'


def require_migrated() -> None:
    require_usable()
    schema = known_schema()
    if schema.pending:
        state = "is behind this release" if schema.applied else "is empty"
        raise Refused(f"The database {state}. Run: {settings.COMMAND} migrate")


@contextmanager
def turn_to_migrate(on_wait: Callable[[], None]) -> Iterator[None]:
    """One migration at a time, across machines. The turn ends with its holder's connection."""
    # Asking again and again, since an index built concurrently would wait for a blocked query.
    if not _ask(f"pg_try_advisory_lock({TURN})"):
        on_wait()
        while not _ask(f"pg_try_advisory_lock({TURN})"):
            time.sleep(RETRY_SECONDS)
    try:
        yield
    finally:
        with suppress(Error):  # it would hide why the migration failed
            _ask(f"pg_advisory_unlock({TURN})")


def _ask(expression: str) -> object:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {expression}")
        return cursor.fetchone()[0]

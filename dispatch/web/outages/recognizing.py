"""Telling a server that is away from one that has refused something."""

from django.db import Error, InterfaceError, OperationalError

# A broken connection, a server that is stopping or starting, and a session that it has ended.
GONE = ("08", "57P", "25P03")


def is_outage(error: object) -> bool:
    """Of the database. Not a deadlock or a full disk, which are faults to be logged in full."""
    if not isinstance(error, Error):
        return False
    if code := getattr(error.__cause__, "sqlstate", None):
        return bool(code.startswith(GONE))
    return isinstance(error, OperationalError | InterfaceError)


def is_broker_outage(error: object) -> bool:
    if not isinstance(error, Exception):
        return False
    import kombu.exceptions  # not every process that logs has a use for these
    import redis.exceptions

    gone = redis.exceptions.ConnectionError, redis.exceptions.TimeoutError
    return isinstance(error, (*gone, kombu.exceptions.OperationalError))

"""Ending a test's own session with PostgreSQL, at a chosen moment."""

from itertools import count
from unittest.mock import patch

import psycopg
from django.db import connection

from dispatch.incidents.steps.sending import UnitTaken


def end_session():
    session = [connection.connection.info.backend_pid]
    with psycopg.connect(**connection.get_connection_params(), autocommit=True) as other:
        other.execute("SELECT pg_terminate_backend(%s)", session)
        while other.execute("SELECT FROM pg_stat_activity WHERE pid = %s", session).rowcount:
            pass  # It may still hold its locks.


def lose_unit_and_session(*_args, **_kwargs):
    """The refusal's rollback then fails, which Django hides."""
    end_session()
    raise UnitTaken("The unit is taken.")


def cut_at_each_statement(step):
    """Try `step` with the session ended before its first statement, then its second, and so on.

    Returns what each try returned. The last one ran whole.
    """
    results, was_cut = [], True
    while was_cut:
        result, was_cut = _cut_before(len(results), step)
        results.append(result)
    return results


def _cut_before(statement, step):
    sent, commit = count(), connection.commit

    def send(execute, *arguments):
        if next(sent) == statement:
            end_session()
        return execute(*arguments)

    with connection.execute_wrapper(send), patch.object(connection, "commit", lambda: send(commit)):
        result = step()
    if was_cut := next(sent) > statement:
        connection.close()  # As the end of a request or the start of a task would.
    return result, was_cut

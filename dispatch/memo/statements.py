"""Statements that PostgreSQL plans once for each connection. Planning costs more than running."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import Any, TypeVar

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.utils import CursorDebugWrapper, CursorWrapper
from django.db.models import Model

Row = TypeVar("Row", bound=Model)


@contextmanager
def prepared(sql: str, params: Sequence[Any] | Mapping[str, Any] = ()) -> Iterator[CursorWrapper]:
    """Yields the cursor that ran it.

    One plan serves all values. So write into the SQL any value that decides the plan, such as the
    state that a partial index holds.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    with connection.wrap_database_errors:
        # As Django's cursors do. After a failed rollback, nothing else tells of the outage.
        if connection.connection.closed:
            raise psycopg.OperationalError("the connection is closed")
        # Django's own cursors write the values into the text, which cannot be prepared.
        binding = psycopg.Cursor(connection.connection)
    with CursorWrapper(binding, connection) as cursor:
        # A debug cursor would log psycopg's copy of the text, and it keeps none of a prepared one.
        logged = connection.queries_logged and CursorDebugWrapper(binding, connection)
        with logged.debug_sql(sql, params) if logged else nullcontext():
            cursor.execute(sql, params)
        yield cursor


def insert(row: Row) -> Row:
    """As `save` stores a new row, for a model with no signals, `save` or database defaults."""
    connection = connections[DEFAULT_DB_ALIAS]
    sql, fields = _insert(type(row))
    values = [field.get_db_prep_save(field.pre_save(row, True), connection) for field in fields]
    with transaction.mark_for_rollback_on_error(), prepared(sql, values) as cursor:
        [row.pk] = cursor.fetchone()
    row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
    return row


@cache
def _insert(model: type[Model]) -> tuple[str, list[Any]]:
    table, key = model._meta.db_table, model._meta.pk
    fields = [field for field in model._meta.concrete_fields if field != key]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join("%s" for _ in fields)
    return f'INSERT INTO "{table}" ({columns}) VALUES ({values}) RETURNING "{key.column}"', fields

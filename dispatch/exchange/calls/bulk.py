"""Writes many imported rows in one statement. Live calls' rows never come this way."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import connection, models

Values = dict[str, Any]


@contextmanager
def taking_turns() -> Iterator[None]:
    """One import or undoing at a time, so that each sees the other's calls. No console is told."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('import calls'))")
        cursor.execute("SET LOCAL alarmroom.quiet = on")
        yield
        cursor.execute("SET LOCAL alarmroom.quiet = off")


def next_keys(model: type[models.Model], how_many: int) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)",
            [model._meta.db_table, how_many],
        )
        return [key for (key,) in cursor.fetchall()]


def update(model: type[models.Model], rows: Sequence[Values]) -> None:
    """The rows have the same columns, `id` among them."""
    if not rows:
        return
    table = model._meta.db_table
    columns = [connection.ops.quote_name(name) for name in rows[0] if name != "id"]
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} SET {', '.join(f'{name} = given.{name}' for name in columns)}"
            f" FROM json_populate_recordset(NULL::{table}, %s) given WHERE {table}.id = given.id",
            [json.dumps(rows, default=str)],
        )


def delete(model: type[models.Model], column: str, keys: list[int]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {model._meta.db_table} WHERE {column} = ANY(%s)", [keys])


def copy(model: type[models.Model], rows: Sequence[Values]) -> None:
    """Several times as fast as `bulk_create`. Fields that the rows omit take their defaults."""
    if not rows:
        return
    defaults = {
        field.column: field.get_db_prep_save(field.get_default(), connection)
        for field in model._meta.concrete_fields
        if field.column not in rows[0]
        and not (field.primary_key or field.generated or field.has_db_default())
    }
    columns: Iterable[str] = map(connection.ops.quote_name, map(str, [*rows[0], *defaults]))
    statement = f"COPY {model._meta.db_table} ({', '.join(columns)}) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(statement) as stream:
        for row in rows:
            stream.write_row((*row.values(), *defaults.values()))

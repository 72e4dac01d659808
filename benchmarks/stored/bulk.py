"""Writing millions of rows in SQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection

_PLAIN_INDEXES = """
    SELECT indexrelid::regclass::text, pg_get_indexdef(indexrelid) FROM pg_index
    WHERE indrelid = %s::regclass
        AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid)
"""


def insert(
    model: Any, source: str, values: dict[str, Any] | None = None, /, **columns: str
) -> None:
    """INSERT … SELECT. Each column that is not given takes its model's default."""
    values = dict(values or {})
    for field in model._meta.concrete_fields:
        given = field.column in columns or field.primary_key or field.generated
        if not (given or field.null or field.has_db_default()):
            columns[field.column] = f"%(_{field.column})s::{field.db_type(connection)}"
            values[f"_{field.column}"] = field.get_db_prep_save(field.get_default(), connection)
    table, names = model._meta.db_table, ", ".join(map(connection.ops.quote_name, columns))
    select = f"SELECT {', '.join(columns.values())} FROM {source}"
    with connection.cursor() as cursor:
        with _unindexed(table):
            cursor.execute(f"INSERT INTO {table} ({names}) {select}", values)
        cursor.execute(f"ANALYZE {table}")  # the next table is made from this one


@contextmanager
def _unindexed(table: str) -> Iterator[None]:
    """Building an index at the end is several times quicker than keeping it up."""
    with connection.cursor() as cursor:
        cursor.execute(_PLAIN_INDEXES, [table])
        indexes = cursor.fetchall()
        for name, _ in indexes:
            cursor.execute(f"DROP INDEX {name}")
        yield
        for _, definition in indexes:
            cursor.execute(definition)

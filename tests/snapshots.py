"""A region is built once in each test process. After that its rows are copied back, much faster."""

from django.db import connection
from django.utils import timezone
from time_machine import escape_hatch

_taken = {}


def restored(name, build):
    """Into a database that has no region yet. One that has is left to `build`."""
    # The audit history holds the time of building, which a test with a stopped clock relies on.
    name = name, escape_hatch.is_travelling() and timezone.now()
    with connection.cursor() as cursor:
        if name in _taken and _is_empty(cursor):
            _restore(cursor, _taken[name])
            return
        before = _rows(cursor) if _is_empty(cursor) else None
        build()
        if before is not None:
            _taken[name] = {t: rows for t, rows in _rows(cursor).items() if rows and not before[t]}


def _is_empty(cursor):
    cursor.execute("SELECT FROM region_jurisdiction UNION SELECT FROM region_capability")
    return not cursor.rowcount


def _rows(cursor):
    tables = connection.introspection.django_table_names(only_existing=True)
    return {
        table: cursor.execute(f'SELECT json_agg(t)::text FROM "{table}" t').fetchone()[0]
        for table in tables
    }


def _restore(cursor, tables):
    # The rows that triggers made are among them, so no trigger may run again.
    copies = [
        f'INSERT INTO "{table}" SELECT * FROM json_populate_recordset(NULL::"{table}", %s)'
        for table in tables
    ]
    statements = [
        "SET session_replication_role = replica",
        *copies,
        "RESET session_replication_role",
    ]
    cursor.execute("; ".join(statements), list(tables.values()))
    cursor.execute("UPDATE region_capability SET name = name WHERE false")  # Tells the caches.

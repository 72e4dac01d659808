"""Write tables as CSV that imports again with no change."""

import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import connection, transaction

from dispatch.exchange.sheets.formulas import escape
from dispatch.exchange.tables import TABLES
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.table import Table
from dispatch.rules.errors import Refused


def export_table(table: Table) -> str:
    with _snapshot() as catalog:
        return _as_csv(table, catalog)


def export_region(folder: Path) -> list[Path]:
    with _snapshot() as catalog:
        texts = {folder / f"{table.kind}.csv": _as_csv(table, catalog) for table in TABLES}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, text in texts.items():
            # Excel needs the mark to read accents; other programs are better off without it.
            path.write_text(text, "utf-8" if text.isascii() else "utf-8-sig", newline="")
    except OSError as error:
        raise Refused(f"Cannot write {error.filename or folder}: {error.strerror}.") from None
    return list(texts)


@contextmanager
def _snapshot() -> Iterator[Catalog]:
    """Every table as of one moment, so that no row names another that the export lacks."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if is_outermost:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield Catalog()


def _as_csv(table: Table, catalog: Catalog) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    columns = table.columns.values()
    writer.writerow(column.heading for column in columns)
    for cells in table.exported(catalog):
        writer.writerow(
            escape(cells[c.heading]) if c.is_text else cells[c.heading] for c in columns
        )
    return text.getvalue()

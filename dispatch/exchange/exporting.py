"""Write tables as files that import again with no change."""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

from django.db import connection, transaction

from dispatch.exchange.boundaries import REGION_FILE, export_boundaries
from dispatch.exchange.sheets.writing import csv_text, file_content
from dispatch.exchange.tables import TABLES
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.table import Table
from dispatch.region.models import Boundary
from dispatch.rules.errors import Refused

Contents = tuple[list[str], list[list[str | Decimal]]]  # the headings and the rows


def contents(table: Table, only: Container[int] | None = None) -> Contents:
    """The whole table, or the rows whose primary keys are in `only`."""
    with _snapshot() as catalog:
        return _contents(table, catalog, only)


def export_table(table: Table) -> str:
    return csv_text(*contents(table))


def export_file(table: Table, path: Path, file_format: str) -> None:
    content = file_content(table.kind, *contents(table), file_format)
    with _writing(path):
        path.write_bytes(content)


def export_boundaries_file(path: Path) -> None:
    with _writing(path):
        path.write_text(export_boundaries())


def export_region(folder: Path, file_format: str = "csv") -> list[Path]:
    with _snapshot() as catalog:
        tables = {table.kind: _contents(table, catalog) for table in TABLES}
        outlines = export_boundaries() if Boundary.objects.filter(retired=False).exists() else ""
    paths = {kind: folder / f"{kind}.{file_format}" for kind in tables}
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        for kind, path in paths.items():
            path.write_bytes(file_content(kind, *tables[kind], file_format))
        if outlines:
            paths["boundaries"] = folder / REGION_FILE
            paths["boundaries"].write_text(outlines)
    return list(paths.values())


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refused(f"Cannot write {error.filename or path}: {error.strerror}.") from None


@contextmanager
def _snapshot() -> Iterator[Catalog]:
    """Every table as of one moment, so that no row names another that the export lacks."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if is_outermost:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield Catalog()


def _contents(table: Table, catalog: Catalog, only: Container[int] | None = None) -> Contents:
    columns = table.columns.values()
    return [column.heading for column in columns], [
        [_typed(cells[column.heading], column.is_text) for column in columns]
        for key, cells in table.exported(catalog).items()
        if only is None or key in only
    ]


def _typed(text: str, is_text: bool) -> str | Decimal:
    return text if is_text or not text else Decimal(text)

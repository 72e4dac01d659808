"""A CSV or XLSX file of any length, as a header and a stream of rows."""

import csv
import io
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

from dispatch.exchange.addresses.records import encoding_of
from dispatch.exchange.calls.mapping import Column, recognised
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.delimited import SEPARATORS
from dispatch.exchange.sheets.formulas import unescape
from dispatch.exchange.sheets.grid import HEADER_WITHIN_ROWS, MAX_COLUMNS, tidy
from dispatch.exchange.sheets.workbook import open_workbook

SAMPLE_ROWS = 500
SAMPLE_CELLS = 40
_EMPTY = {"<NULL>", "NULL", "N/A", "#N/A", "NA", "NAN", "NAT", "NONE", "\\N", "-", "--"}

Row = tuple[int, list[str]]


@dataclass
class CallFile:
    header: list[str]
    columns: list[Column]
    rows: Iterator[Row]
    size: int
    position: Callable[[], int]  # bytes read so far


def cleaned(cell: str) -> str:
    text = unescape(cell.strip() if cell.isascii() and cell.isprintable() else tidy(cell))
    return "" if text.upper() in _EMPTY else text


@contextmanager
def opened(path: Path, note: Callable[[str], None]) -> Iterator[CallFile]:
    try:
        with path.open("rb") as file:
            is_workbook = file.read(4) == b"PK\x03\x04"
            file.seek(0)
            lines = _workbook(file, note) if is_workbook else _text(file, encoding_of(path, note))
            with closing(lines):
                yield _table(lines, path.stat().st_size, file.tell)
    except UnicodeError:
        raise Unreadable("The file is damaged or mixes encodings. Save it as UTF-8.") from None
    except OSError as error:
        raise Unreadable(f"The file cannot be read: {error.strerror}.") from None


def _table(lines: Iterator[list[str]], size: int, position: Callable[[], int]) -> CallFile:
    rows = ((number, cells) for number, cells in enumerate(lines, 1) if "".join(cells).strip())
    top = list(islice(rows, SAMPLE_ROWS))
    if not top:
        raise Unreadable("The file is empty.")
    start = _header_among([cells for _, cells in top])[1]
    header, below = top[start][1], top[start + 1 :]
    if not below:
        raise Unreadable("The file has a header and no calls.")

    def is_data(cells: list[str]) -> bool:
        return cells != header and not (cells[0].startswith("#") and not any(cells[1:]))

    def column(at: int, heading: str) -> Column:
        cells = (cleaned(cells[at]) for _, cells in below if at < len(cells) and is_data(cells))
        return Column(at, tidy(heading), list(islice(filter(None, cells), SAMPLE_CELLS)))

    columns = [column(at, heading) for at, heading in enumerate(header[:MAX_COLUMNS])]
    data = (row for row in chain(below, rows) if is_data(row[1]))
    return CallFile(header, columns, data, size, position)


def _header_among(rows: list[list[str]]) -> tuple[tuple[int, int], int]:
    """The likeliest header's score and index. A title above it is narrower than the table."""
    top = [cells[:MAX_COLUMNS] for cells in rows[:HEADER_WITHIN_ROWS]]
    widths = [sum(bool(cell.strip()) for cell in cells) for cells in top]
    wide = [at for at, width in enumerate(widths) if 2 * width > max(widths)]
    if not wide:
        return (0, 0), 0
    best = max(wide[:5], key=lambda at: recognised([c for c in top[at] if not c[:1].isdigit()]))
    return (recognised(top[best]) * (widths[best] > 1), widths[best]), best


def _text(file: BinaryIO, encoding: str) -> Generator[list[str]]:
    text = io.TextIOWrapper(file, encoding, newline="")
    top = [text.readline(20_000) for _ in range(HEADER_WITHIN_ROWS)]
    separator = max(f"{SEPARATORS}^", key=lambda s: _header_among([t.split(s) for t in top])[0])
    text.seek(0)
    row = 1
    try:
        for cells in csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True):
            yield cells
            row += 1
    except csv.Error:
        raise Unreadable("A quotation mark is not closed, or text follows it.", row) from None
    text.detach()  # The file is its opener's to close.


def _workbook(file: BinaryIO, note: Callable[[str], None]) -> Generator[list[str]]:
    try:
        book = open_workbook(file)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        best = max(sheets, key=lambda s: _header_among(list(islice(_cells(s), HEADER_WITHIN_ROWS))))
        if len(sheets) > 1:
            note(f'Only the sheet "{best.title}" is read.')
        yield from _cells(best)
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise Unreadable("This is not an XLSX workbook, or it is damaged.") from error


def _cells(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would drop rows
    for values in sheet.iter_rows(values_only=True):
        whole = (int(v) if isinstance(v, float) and v.is_integer() else v for v in values)
        yield ["" if value is None else str(value) for value in whole]

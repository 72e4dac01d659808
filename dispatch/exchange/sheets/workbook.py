"""XLSX and ODS. Cells become the text that a CSV would hold, so one set of rules reads both."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets import opendocument
from dispatch.exchange.sheets.formulas import unescape
from dispatch.exchange.sheets.grid import (
    HEADER_WITHIN_ROWS,
    MAX_BYTES,
    MAX_COLUMNS,
    MAX_ROWS,
    TOO_LONG,
    Faulty,
    Grid,
    tidy,
)
from dispatch.exchange.sheets.strict import transitional

MAX_UNPACKED_BYTES = 10 * MAX_BYTES
MAX_CELLS = 300_000
MAX_TEXT_BYTES = 200_000_000  # of a long workbook: all but its sheets is held in memory
_NOT_HELD = ("xl/worksheets/", "xl/media/", "xl/pivotCache/")
OLD_START = b"\xd0\xcf\x11\xe0"
OLD = "This is an old XLS workbook, or has a password. Save it as XLSX or CSV."
_ELEMENTS_PER_CELL = 3
_END_OF_FILLED_ROW = re.compile(rb"</(?:v|is)></c>(?:<c [^<>]*/>)*</row>")
_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F)_")  # how a workbook holds a control character
_DAMAGED = "This is not an XLSX workbook, or it is damaged. Save it again as XLSX or CSV."


def grids(content: bytes) -> list[Grid]:
    with _refusing_damage():
        _check_size(content)
        book = zipfile.ZipFile(io.BytesIO(content))
        if opendocument.CONTENT in book.namelist():
            return _ods_grids(book, lambda cell: _text(cell, cell))
        # Read twice: only the formulas show that an empty value was never calculated.
        values, formulas = (
            open_workbook(io.BytesIO(content), data_only=True),
            open_workbook(io.BytesIO(content), data_only=False),
        )
        return [
            Grid(_rows(sheet, formulas[sheet.title]), sheet.title)
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        ]


def long_grids(file: BinaryIO) -> list[Grid]:
    """For a workbook of any length. It is read once, and a date keeps its time of day."""
    if file.read(len(OLD_START)) == OLD_START:
        raise Unreadable(OLD)
    with _refusing_damage():
        book = zipfile.ZipFile(file)
        if opendocument.CONTENT in book.namelist():
            return _ods_grids(book, _shown)
        held = (part for part in book.infolist() if not part.filename.startswith(_NOT_HELD))
        if sum(part.file_size for part in held) > MAX_TEXT_BYTES:
            limit = f"{MAX_TEXT_BYTES // 10**6} MB"
            raise Unreadable(f"The workbook's text is over the limit of {limit}. Save it as CSV.")
        sheets = [each for each in open_workbook(file).worksheets if each.sheet_state == "visible"]
        for sheet in sheets:
            sheet.reset_dimensions()
        return [Grid(_texts(sheet.iter_rows(), _shown), sheet.title) for sheet in sheets]


def _ods_grids(book: zipfile.ZipFile, text: Callable[[Any], str]) -> list[Grid]:
    return [Grid(_texts(rows, text), title) for title, rows in opendocument.sheets(book)]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise Unreadable(_DAMAGED) from error


def _texts(rows: Iterator[Any], text: Callable[[Any], str]) -> Iterator[list[str]]:
    with _refusing_damage():
        for cells in rows:
            yield list(map(text, cells))


def _check_size(content: bytes) -> None:
    """Before any parsing, which is slow: a small archive can hold millions of cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise Unreadable(f"The workbook unpacks to over the limit of {limit} MB.")
        elements = 0
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise Unreadable(_DAMAGED)  # No other method can be unpacked a piece at a time.
            rows = 0
            with archive.open(member) as part:
                while piece := part.read(2**20):
                    elements += piece.count(b"<") - piece.count(b"</")
                    rows += len(_END_OF_FILLED_ROW.findall(piece))
            if rows > MAX_ROWS + HEADER_WITHIN_ROWS:
                raise Unreadable(TOO_LONG)
    if elements > MAX_CELLS * _ELEMENTS_PER_CELL:
        raise Unreadable(f"The workbook has more than the limit of {MAX_CELLS:,} cells.")


def open_workbook(file: BinaryIO, *, data_only: bool = True) -> Any:
    import openpyxl  # It brings numpy: 20 MB that most processes never need.

    with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
        return openpyxl.load_workbook(
            transitional(file), read_only=True, data_only=data_only, keep_links=False
        )


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs record a wrong size, which would drop rows
    with _refusing_damage():
        for cells, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
            yield list(map(_text, cells[:MAX_COLUMNS], written))


def _text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        if written.data_type == "f" and cell.data_type != "str":
            return Faulty("This formula has no saved value. Open the workbook and save it again.")
        return ""
    if cell.data_type == "e":
        return Faulty(f"The cell holds the error {value}.")
    is_midnight = isinstance(value, datetime.datetime) and value.time() == datetime.time.min
    if is_midnight or type(value) is datetime.date:
        # 10-97 is taken for October 1997, and its first day would pass for the code 10-1.
        has_day = "d" in cell.number_format.lower()
        return value.isoformat()[:10] if has_day else f"{value:%b-%y}"
    return unescape(tidy(_shown(cell)))


def _shown(cell: Any) -> str:
    if (value := cell.value) is None:
        return ""
    if isinstance(value, str):
        return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value)
    if type(value) is datetime.date:  # as Strict Open XML has it
        return f"{value} 00:00:00"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and set(cell.number_format) == {"0"}:  # shown as 007
        return str(value).zfill(len(cell.number_format))
    return str(value)

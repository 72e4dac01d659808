"""The lines of a CSV or XLSX file of any length."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Generator, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets import delimited
from dispatch.exchange.sheets.grid import HEADER_WITHIN_ROWS
from dispatch.exchange.sheets.workbook import open_workbook
from dispatch.exchange.sources.table import Recognised, header_among


def encoding_of(path: Path, note: Callable[[str], None]) -> str:
    with path.open("rb") as file:
        start = file.read(200)
        if start.startswith((b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")):
            raise Unreadable("This is an archive or a workbook. Unpack it, or save it as CSV.")
        if encoding := delimited.declared(start):
            return encoding
        file.seek(0)
        utf8, accented = codecs.getincrementaldecoder("utf-8")(), ""
        while chunk := file.read(1 << 20):
            try:
                text = utf8.decode(chunk)
            except UnicodeDecodeError:
                delimited.decode(accented.encode() + chunk, note)  # refuses all but Windows-1252
                return "cp1252"
            accented = accented or re.sub(r"[\x00-\x7f]+", "", text)[:20]
    return "utf-8"


def text_lines(file: BinaryIO, encoding: str, recognised: Recognised) -> Generator[list[str]]:
    text = io.TextIOWrapper(file, encoding, newline="")
    top = [text.readline(20_000) for _ in range(HEADER_WITHIN_ROWS)]
    separator = max(
        f"{delimited.SEPARATORS}^",
        key=lambda each: header_among([line.split(each) for line in top], recognised)[0],
    )
    text.seek(0)
    row = 1
    try:
        for cells in csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True):
            yield cells
            row += 1
    except csv.Error:
        raise Unreadable("A quotation mark is not closed, or text follows it.", row) from None
    text.detach()  # The file is its opener's to close.


def workbook_lines(
    file: BinaryIO, note: Callable[[str], None], recognised: Recognised
) -> Generator[list[str]]:
    try:
        book = open_workbook(file)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        best = max(
            sheets,
            key=lambda s: header_among(list(islice(_cells(s), HEADER_WITHIN_ROWS)), recognised),
        )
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

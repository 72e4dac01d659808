"""Rows as CSV or XLSX. Text stays text, even if it starts like a formula; numbers stay numbers."""

import csv
import datetime
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from dispatch.exchange.sheets.formulas import escape, unescape
from dispatch.rules.errors import NotUnderstood

FORMATS = ("csv", "xlsx")
Rows = Iterable[Iterable[object]]

_TEXT_FORMAT = "@"
_WIDTHS = (10, 60)
# What XML cannot hold is written as _x000B_, and so is the start of text that looks like that.
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def file_content(title: str, headings: Sequence[str], rows: Rows, file_format: str) -> bytes:
    if file_format == "xlsx":
        return _workbook(title, headings, rows)
    if file_format == "csv":
        text = csv_text(headings, rows)
        # Excel needs the mark to read accents; other programs are better off without it.
        return text.encode("utf-8" if text.isascii() else "utf-8-sig")
    raise NotUnderstood(
        f'Unknown format "{file_format[:40]}". The formats are: {", ".join(FORMATS)}.'
    )


def csv_text(headings: Sequence[str], rows: Rows) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in (headings, *rows):
        writer.writerow(escape(v) if isinstance(v, str) else v for v in map(_plain, row))
    return text.getvalue()


def _plain(value: object) -> str | int | float | Decimal:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float | Decimal):
        return value
    if isinstance(value, datetime.datetime):  # as text: a spreadsheet's own times have no zone
        return value.isoformat(" ", "seconds")
    return "" if value is None else re.sub(r"\r\n?", "\n", str(value))


def _workbook(title: str, headings: Sequence[str], rows: Rows) -> bytes:
    body = [list(map(_plain, row)) for row in rows]
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(re.sub(r"[^\w -]", " ", title)[:31].strip() or None)
    sheet.freeze_panes = "A2"
    for place, heading in enumerate(headings):
        values = [row[place] for row in body if place < len(row)]
        column = sheet.column_dimensions[get_column_letter(place + 1)]
        longest = max(len(str(value)) for value in (heading, *values))
        column.width = min(max(longest + 2, _WIDTHS[0]), _WIDTHS[1])
        if all(isinstance(value, str) for value in values):
            column.number_format = _TEXT_FORMAT  # so that 3-1, typed in later, is no date
    header = [_cell(sheet, str(heading)) for heading in headings]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in body:
        sheet.append([None if value == "" else _cell(sheet, value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _cell(sheet: Any, value: str | int | float | Decimal) -> Any:
    if not isinstance(value, str):
        return WriteOnlyCell(sheet, value)
    # The cell's type keeps it text. It is escaped only where an import would unescape it.
    text = value if unescape(value) == value else escape(value)
    cell = WriteOnlyCell(sheet, _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type, cell.number_format = "s", _TEXT_FORMAT
    return cell

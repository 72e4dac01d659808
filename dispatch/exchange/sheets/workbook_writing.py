"""Rows as an XLSX workbook."""

import io
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from dispatch.exchange.sheets.formulas import escape, unescape

Value = str | int | float | Decimal

_TEXT_FORMAT = "@"
_WIDTHS = (10, 60)
# What XML cannot hold is written as _x000B_, and so is the start of text that looks like that.
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def workbook(title: str, headings: Sequence[str], body: list[list[Value]]) -> bytes:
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


def _cell(sheet: Any, value: Value) -> Any:
    if not isinstance(value, str):
        return WriteOnlyCell(sheet, value)
    # The cell's type keeps it text. It is escaped only where an import would unescape it.
    text = value if unescape(value) == value else escape(value)
    cell = WriteOnlyCell(sheet, _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type, cell.number_format = "s", _TEXT_FORMAT
    return cell

"""Rows as CSV or XLSX. Text stays text, even if it starts like a formula; numbers stay numbers."""

import csv
import datetime
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from dispatch.exchange.sheets.formulas import escape
from dispatch.rules.errors import NotUnderstood

FORMATS = ("csv", "xlsx")
Rows = Iterable[Iterable[object]]


def file_content(title: str, headings: Sequence[str], rows: Rows, file_format: str) -> bytes:
    if file_format == "xlsx":
        # openpyxl brings numpy: 20 MB that most processes never need.
        from dispatch.exchange.sheets.workbook_writing import workbook

        return workbook(title, headings, [list(map(_plain, row)) for row in rows])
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

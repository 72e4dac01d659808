"""XLSX. Cells become the text that a CSV would hold, so one set of rules reads both."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.formulas import unescape
from dispatch.exchange.sheets.grid import MAX_BYTES, MAX_COLUMNS, Faulty, Grid, tidy

MAX_UNPACKED_BYTES = 10 * MAX_BYTES
_DAMAGED = "This is not an XLSX workbook, or it is damaged. Save it again as XLSX or CSV."


def grids(content: bytes) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked <= MAX_UNPACKED_BYTES:
            # Read twice: only the formulas show that an empty value was never calculated.
            values, formulas = _open(content, data_only=True), _open(content, data_only=False)
            return [
                Grid(_rows(sheet, formulas[sheet.title]), sheet.title)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            ]
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise Unreadable(_DAMAGED) from error
    raise Unreadable(f"The workbook unpacks to over the limit of {MAX_UNPACKED_BYTES // 10**6} MB.")


def _open(content: bytes, *, data_only: bool) -> Any:
    with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs record a wrong size, which would drop rows
    try:
        for cells, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
            yield list(map(_text, cells[:MAX_COLUMNS], written))
    except Exception as error:
        raise Unreadable(_DAMAGED) from error


def _text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        if written.data_type == "f" and cell.data_type != "str":
            return Faulty("This formula has no saved value. Open the workbook and save it again.")
        return ""
    if cell.data_type == "e":
        return Faulty(f"The cell holds the error {value}.")
    if isinstance(value, datetime.datetime) and value.time() == datetime.time.min:
        return value.date().isoformat()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and set(cell.number_format) == {"0"}:  # shown as 007
        return str(value).zfill(len(cell.number_format))
    return unescape(tidy(str(value)))

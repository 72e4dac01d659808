"""The cells of an ODS workbook, in the shape that openpyxl gives those of an XLSX one."""

import re
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import repeat
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.grid import MAX_COLUMNS

CONTENT = "content.xml"
MAX_SHEETS = 50  # Each is found by reading through those before it.
_MIDNIGHT = datetime(2000, 1, 1, tzinfo=UTC)
_MOST_ROWS = 2**20  # as in LibreOffice
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_EXACT_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACING = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


class Cell(NamedTuple):
    value: Any = None
    number_format: str = ""
    data_type: str = ""  # "e" for an error, "f" for a formula with no saved value


def sheets(book: zipfile.ZipFile) -> list[tuple[str, Iterator[list[Cell]]]]:
    """The title and the rows of each that is visible."""
    hidden, found = set(), []
    tables = 0
    for element in _elements(book):
        if element.find(f"{_STYLE}table-properties[@{_TABLE}display='false']") is not None:
            hidden.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            if element.get(f"{_TABLE}style-name") not in hidden:
                found.append((element.get(f"{_TABLE}name", ""), _rows(book, tables)))
            if (tables := tables + 1) > MAX_SHEETS:
                raise Unreadable(f"The workbook has more than the limit of {MAX_SHEETS} sheets.")
    return found


def _elements(book: zipfile.ZipFile) -> Iterator[Element]:
    """Each style, row and sheet as it ends. It is then dropped, so that memory stays level."""
    wanted = {f"{_STYLE}style", f"{_TABLE}table-row", f"{_TABLE}table"}
    above: list[Element] = []
    with book.open(CONTENT) as content:
        for event, element in iterparse(content, ("start", "end"), forbid_dtd=True):
            if event == "start":
                above.append(element)
            elif above.pop().tag in wanted:
                yield element
                above[-1].remove(element)


def _rows(book: zipfile.ZipFile, sheets_before: int) -> Iterator[list[Cell]]:
    given = passed = 0
    for element in _elements(book):
        if element.tag == f"{_TABLE}table":
            if (sheets_before := sheets_before - 1) < 0:
                return
        elif element.tag == f"{_TABLE}table-row" and not sheets_before:
            times = max(1, int(element.get(f"{_TABLE}number-rows-repeated", 1)))
            # A sheet often ends in a million blank rows, which count only if something follows.
            if cells := _cells(element):
                if passed + times > _MOST_ROWS:
                    raise Unreadable(f"A sheet has more than the limit of {_MOST_ROWS:,} rows.")
                yield from repeat([], passed - given)
                yield from repeat(cells, times)
                given = passed + times
            passed += times


def _cells(row: Element) -> list[Cell]:
    cells: list[Cell] = []
    filled = 0
    for element in row:
        times = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        cells += [cell := _cell(element)] * min(times, MAX_COLUMNS - len(cells))
        filled = filled if cell == Cell() else len(cells)
    return cells[:filled]


def _cell(element: Element) -> Cell:
    shown = "\n".join(map(_words, element.iterfind(f"{_TEXT}p")))
    match element.get(_EXACT_TYPE) or element.get(f"{_OFFICE}value-type"):
        case "error":
            return Cell(shown, data_type="e")
        case "float" | "percentage" | "currency":
            padding = "0" * len(shown) if shown.isdigit() else ""
            return Cell(float(element.attrib[f"{_OFFICE}value"]), padding)
        case "date":
            has_day = not re.fullmatch(r"[^\W\d]+\W+\d\d(\d\d)?", shown)
            moment = datetime.fromisoformat(element.attrib[f"{_OFFICE}date-value"])
            return Cell(moment, "d" * has_day)
        case "time":
            parts = re.findall(r"[\d.]+", element.attrib[f"{_OFFICE}time-value"])
            hours, minutes, seconds = map(float, parts)
            length = timedelta(hours=hours, minutes=minutes, seconds=seconds)
            return Cell(length if length.days else (_MIDNIGHT + length).time())
        case "boolean":
            return Cell(element.get(f"{_OFFICE}boolean-value") == "true")
        case None if f"{_TABLE}formula" in element.attrib and not len(element):
            return Cell(data_type="f")
    return Cell(shown or None)


def _words(element: Element) -> str:
    if spacing := _SPACING.get(element.tag):
        return spacing * min(int(element.get(f"{_TEXT}c", 1)), 100)
    return (element.text or "") + "".join(_words(each) + (each.tail or "") for each in element)

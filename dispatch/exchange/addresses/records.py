"""An address file as a stream of records, whichever format and column names it has."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import ijson

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets import delimited
from dispatch.exchange.sheets.grid import HEADER_WITHIN_ROWS, tidy
from dispatch.exchange.sheets.reading import simplified
from dispatch.exchange.sources.spreadsheets import encoding_of

# The names that OpenStreetMap, OpenAddresses and NENA give each part, the preferred first.
COLUMNS = {
    "number": "addr:housenumber housenumber number Add_Number AddNum",
    "number_suffix": "AddNum_Suf",
    "modifier": "St_PreMod",
    "direction": "St_PreDir",
    "kind_before": "St_PreTyp",
    "separator": "St_PreSep",
    "street": "addr:street street St_Name street_name",
    "kind": "St_PosTyp",
    "quadrant": "St_PosDir",
    "modifier_after": "St_PosMod",
    "building": "Building",
    "unit": "addr:unit unit",
    "city": "addr:city city Inc_Muni",
    "postal_city": "Post_Comm",
    "latitude": "latitude lat y point_y",
    "longitude": "longitude lon long lng x point_x",
}
REQUIRED = ("number", "street", "latitude", "longitude")
_EMPTY = {"<Null>", "NULL", "null", "N/A", "#N/A", "NA", "None", "nan", "NaN", "\\N"}


class AddressRecord(NamedTuple):
    """`row` is a CSV's row or a GeoJSON feature's position. A `fault` makes it unusable."""

    row: int
    cells: dict[str, str]
    fault: str = ""


def records(path: Path, note: Callable[[str], None]) -> Iterator[AddressRecord]:
    try:
        with path.open(encoding=encoding_of(path, note), newline="") as text:
            is_json = text.read(1000).lstrip().startswith("{")
            text.seek(0)
            yield from _features(text) if is_json else _rows(text)
    except UnicodeError:
        raise Unreadable("The file is damaged or mixes encodings. Save it as UTF-8.") from None
    except OSError as error:
        raise Unreadable(f"The file cannot be read: {error.strerror}.") from None


@lru_cache(maxsize=256)
def _positions(headings: tuple[str, ...]) -> dict[str, int]:
    found = [simplified(heading) for heading in headings]
    return {
        part: found.index(name)
        for part, names in COLUMNS.items()
        for name in map(simplified, reversed(names.split()))
        if name in found
    }


def _cells(values: Sequence[Any], positions: dict[str, int]) -> dict[str, str]:
    cells = {}
    for part, position in positions.items():
        text = "" if values[position] is None else str(values[position])
        text = text.strip() if text.isascii() and text.isprintable() else tidy(text)
        cells[part] = "" if text in _EMPTY else text
    return cells


def _rows(text: TextIO) -> Iterator[AddressRecord]:
    top = [text.readline(20_000) for _ in range(HEADER_WITHIN_ROWS)]
    splits = [
        (number, separator, tuple(cell.strip(' "\r\n') for cell in line.split(separator)))
        for number, line in enumerate(top, 1)
        for separator in delimited.SEPARATORS
    ]
    row, separator, header = max(splits, key=lambda split: len(_positions(split[2])))
    positions = _positions(header)
    if missing := [part for part in REQUIRED if part not in positions]:
        wanted = (f"{part} ({', '.join(COLUMNS[part].split())})" for part in missing)
        raise Unreadable(f"No column was found for: {'; '.join(wanted)}.")
    names = [simplified(heading) for heading in header]
    if twice := [header[at] for at in positions.values() if names.count(names[at]) > 1]:
        raise Unreadable(f'Two columns are headed "{twice[0]}".', row)
    text.seek(0)
    lines = islice(text, row, None)
    try:
        for values in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            row += 1
            if any(values[len(header) :]):
                yield AddressRecord(row, {}, "The row has more cells than the header.")
            elif any(values):
                values += [""] * (len(header) - len(values))
                yield AddressRecord(row, _cells(values, positions))
    except csv.Error:
        raise Unreadable("A quotation mark is not closed, or text follows it.", row + 1) from None


class _Utf8:
    """ijson reads UTF-8 bytes, whatever the file's own encoding."""

    def __init__(self, text: TextIO) -> None:
        self.text = text

    def read(self, size: int) -> bytes:
        return self.text.read(size).encode()


def _features(text: TextIO) -> Iterator[AddressRecord]:
    # OpenAddresses writes one feature a line, with no collection around them.
    is_collection = re.search(r'"features"|"FeatureCollection"', text.read(100_000))
    text.seek(0)
    prefix, row = "features.item" if is_collection else "", 0
    try:
        for feature in ijson.items(_Utf8(text), prefix, multiple_values=True, use_float=True):
            row += 1
            yield _feature(row, feature)
    except ijson.JSONError:
        raise Unreadable(f"The JSON is broken or cut short after feature {row}.") from None


def _feature(row: int, feature: Any) -> AddressRecord:
    match feature:
        case {
            "properties": dict(properties),
            "geometry": {"coordinates": [int() | float() as x, int() | float() as y, *_]}
            | {"type": "MultiPoint", "coordinates": [[x, y, *_]]},
        }:
            cells = _cells(list(properties.values()), _positions(tuple(properties)))
            return AddressRecord(row, cells | {"latitude": str(y), "longitude": str(x)})
    return AddressRecord(row, {}, "This is not a point feature with properties.")

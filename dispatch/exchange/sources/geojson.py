"""GeoJSON of any length: a collection, a list, or one feature a line."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TextIO

import ijson

from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.grid import MAX_COLUMNS
from dispatch.exchange.sources.features import BROKEN, Feature, cell, layer_source
from dispatch.exchange.sources.layers import Layer
from dispatch.exchange.sources.spreadsheets import encoding_of
from dispatch.exchange.sources.table import Source

_TOO_DEEP = "[" * 100
_NESTED = "This is not GeoJSON: it is nested too deeply."
_MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
_CRS_NAME = re.compile(r"(EPSG|ESRI)\W(?:.*\W)?(\d{4,6})$", re.I)


class _Utf8:
    """ijson reads UTF-8 bytes from the start, whatever the file's own encoding."""

    def __init__(self, text: TextIO, progress: Callable[[int], None] = lambda done: None) -> None:
        text.seek(0)
        self._text, self._progress = text, progress
        self.mentions_crs, self._tail = False, ""

    def read(self, size: int) -> bytes:
        self._progress(self._text.buffer.tell())
        piece = self._text.read(size)
        if _TOO_DEEP in piece:
            raise Unreadable(_NESTED)
        self.mentions_crs = self.mentions_crs or '"crs"' in self._tail + piece
        self._tail = piece[-4:]
        for mark in "\x1e\x1a\ufeff":  # between features, at the end, and where files were joined
            piece = piece.replace(mark, " ")
        return piece.encode()


def geojson_layer(job: Job, path: Path, note: Callable[[str], None], stack: ExitStack) -> Layer:
    text: TextIO = stack.enter_context(path.open(encoding=encoding_of(path, note)))
    size, prefix = path.stat().st_size, _prefix(text)
    # Any feature may bring a property that the others lack, so all are looked at first.
    scan = _Utf8(text, lambda done: job.progress("Looking through the file", done, size))
    names: dict[str, None] = {}
    for feature in _items(scan, prefix):
        names.update(dict.fromkeys(_properties(feature)))
        if len(names) >= MAX_COLUMNS:
            break
    headings = list(names)

    def features() -> Iterator[Feature]:
        for feature in _items(_Utf8(text), prefix):
            properties = _properties(feature)
            yield [_cell(properties.get(name)) for name in headings], _shape(feature)

    def read() -> Source:
        crs = _crs(next(_items(_Utf8(text), "crs"), None)) if scan.mentions_crs else ""
        return layer_source(job, headings, features(), crs, size, text.buffer.tell)

    return Layer("", headings, read)


def _prefix(text: TextIO) -> str:
    """Where the features are, going by the first value in the file."""
    try:
        for place, event, value in ijson.parse(_Utf8(text), multiple_values=True):
            if not place and event == "start_array":
                return "item"
            if not place and (value == "features" or event == "end_map"):
                return "features.item" if value else ""
    except ijson.JSONError:
        pass  # Reading it will say where.
    return ""


def _items(file: _Utf8, prefix: str) -> Iterator[Any]:
    count = 0
    try:
        for item in ijson.items(file, prefix, multiple_values=True, use_float=True):
            count += 1
            yield item
    except ijson.JSONError:
        raise Unreadable(f"The JSON is broken or cut short after feature {count}.") from None


def _properties(feature: Any) -> dict[str, Any]:
    match feature:
        case {"properties": dict(properties)}:
            return properties
        case {"attributes": _} | {"type": "Topology"}:
            raise Unreadable("This is Esri JSON or TopoJSON. Export the layer as GeoJSON.")
        case dict() if feature.keys().isdisjoint({"geometry", "geometries", "coordinates"}):
            return feature  # a plain record, as data portals publish
    return {}


def _cell(value: object) -> str:
    if not isinstance(value, (dict, list)):
        return cell(value)
    try:
        return json.dumps(value)
    except RecursionError:
        raise Unreadable(_NESTED) from None


def _shape(feature: Any) -> Any:
    if not isinstance(feature, dict):
        return BROKEN
    is_bare = "coordinates" in feature or "geometries" in feature
    if not (geometry := feature if is_bare else feature.get("geometry")):
        return None
    with suppress(*_MALFORMED):
        if geometry["type"] == "Point":
            return float(geometry["coordinates"][0]), float(geometry["coordinates"][1])
    import shapely.geometry

    with suppress(shapely.errors.ShapelyError, *_MALFORMED):
        return shapely.geometry.shape(geometry)
    return BROKEN


def _crs(member: Any) -> str:
    """The code in the `crs` member of GeoJSON from before 2016. A link is never followed."""
    match member:
        case {"properties": {"name": str(name)}} if code := _CRS_NAME.search(name[:200]):
            return f"{code[1]}:{code[2]}"
        case {"properties": {"code": int(number)}}:
            return f"EPSG:{number}"
    return ""

"""Outlines as GIS programs write them, read into one canonical GeoJSON text."""

import json
import math
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from dispatch.rules.errors import NotUnderstood

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

MAX_BYTES = 20_000_000
TOO_LARGE = f"The file is larger than the limit of {MAX_BYTES // 10**6} MB."
DECIMALS = 7  # about a centimeter
_WGS84 = "Export it as WGS 84 (EPSG:4326)."


@dataclass(frozen=True)
class Feature:
    number: int
    properties: dict[str, Any]
    geometry: Any


def features(text: str) -> list[Feature]:
    """Those of a collection, of one feature to a line, or of a bare geometry."""
    if len(text) > MAX_BYTES:
        raise NotUnderstood(TOO_LARGE)
    found: list[Any] = []
    for document in _documents(text):
        if not isinstance(document, dict) or "type" not in document:
            raise NotUnderstood('This is JSON, but not GeoJSON: it has no "type".')
        found += document["features"] if isinstance(document.get("features"), list) else [document]
    if not found:
        raise NotUnderstood("It holds no features.")
    return [_feature(number, each) for number, each in enumerate(found, start=1)]


def _documents(text: str) -> list[Any]:
    decoder, gap = json.JSONDecoder(), re.compile(r"[\s\x1a\x1e\ufeff]*")
    documents, at = [], 0
    try:
        while (at := gap.match(text, at).end()) < len(text):  # type: ignore[union-attr]
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise NotUnderstood(f"This is not GeoJSON ({where}: {error.msg}).") from None
    except (RecursionError, ValueError):
        raise NotUnderstood("This is not GeoJSON: it nests too deep or has a bad number.") from None
    return documents


def _feature(number: int, given: Any) -> Feature:
    if not isinstance(given, dict) or given.get("type") != "Feature":
        return Feature(number, {}, given)
    properties = given.get("properties")
    named = properties if isinstance(properties, dict) else {}
    return Feature(number, named, given.get("geometry"))


def polygons(geometry: Any) -> list["BaseGeometry"]:
    """Its areas. An open ring is closed, and one that crosses itself is split where it does."""
    import shapely

    kind = geometry.get("type") if isinstance(geometry, dict) else None
    try:
        if kind == "GeometryCollection":
            return [part for each in geometry["geometries"] for part in polygons(each)]
        if kind not in ("Polygon", "MultiPolygon"):
            what = f"a {str(kind)[:30]}" if kind else "no geometry"
            raise NotUnderstood(f"A boundary is a Polygon or a MultiPolygon, and this has {what}.")
        parts = [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]
        rings = [[[_position(each) for each in ring] for ring in part] for part in parts]
        drawn = [shapely.Polygon(shell, holes) for shell, *holes in rings]
    except (LookupError, TypeError, ValueError, OverflowError):
        raise NotUnderstood("Its coordinates are not rings of longitude, latitude pairs.") from None
    return [
        each
        if each.is_valid
        else shapely.make_valid(each, method="structure", keep_collapsed=False)
        for each in drawn
    ]


def _position(given: Any) -> tuple[float, float]:
    east, north = float(given[0]), float(given[1])
    if isinstance(given, str) or not math.isfinite(east + north):
        raise ValueError
    if abs(east) > 180 or abs(north) > 180:
        raise NotUnderstood(f"{east}, {north} is not in degrees: it looks projected. {_WGS84}")
    if abs(north) > 90:
        raise NotUnderstood(f"{east}, {north} looks swapped. GeoJSON has the longitude first.")
    return east, north


def canonical(parts: list["BaseGeometry"]) -> str:
    """Their union. The same ground gives the same text, however its rings were written."""
    import shapely

    whole = shapely.union_all(parts, grid_size=10**-DECIMALS)
    areas = [part for part in shapely.get_parts(whole) if part.area]
    if not areas:
        raise NotUnderstood("It encloses no area.")
    whole = shapely.MultiPolygon(areas) if len(areas) > 1 else areas[0]
    return str(shapely.to_geojson(shapely.orient_polygons(shapely.normalize(whole))))


def outline(text: str) -> str:
    """Everything in a GeoJSON text, as one outline."""
    return canonical([part for each in features(text) for part in polygons(each.geometry)])

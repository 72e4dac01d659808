"""A row's point or shape, in degrees, however the file gives it."""

import math
import re
from functools import cached_property
from typing import TYPE_CHECKING, Any

from dispatch.exchange.imports.job import Job
from dispatch.exchange.sheets.values import degrees
from dispatch.exchange.sources.features import BROKEN
from dispatch.exchange.sources.mapping import Columns, Field
from dispatch.exchange.sources.projections import ask_projection, to_degrees
from dispatch.exchange.sources.table import GEOMETRY, Column, Source
from dispatch.rules.errors import NotUnderstood

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

Point = tuple[float, float]  # latitude, longitude

# Latitude first, as open data portals write it, perhaps below an address.
PAIR = re.compile(r"(?:^|\()\s*(-?\d{1,3}\.\d+)°?\s*[,; ]\s*(-?\d{1,3}\.\d+)°?\s*\)?$")
_WKT = re.compile(r"(?:SRID=\d+;)?\s*(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLL", re.I)
_POINT = re.compile(r"POINT ?Z?M? ?\( ?([-+\d.E]+) ([-+\d.E]+)[^(),]*\)", re.I)
_FIRST_NUMBER = re.compile(r"\(\s*(-?[\d.]+)")


def _holds_shapes(column: Column) -> bool:
    return column.mostly(_WKT.match) or (
        column.heading == GEOMETRY and set(column.sample) <= {BROKEN}
    )


SHAPE = Field(GEOMETRY, "geometry the_geom geom wkt shape line point location", suits=_holds_shapes)
POINT = (
    SHAPE,
    Field("latitude", "latitude lat y point_y ycoord y_coordinate northing"),
    Field("longitude", "longitude lon long lng x point_x xcoord x_coordinate easting"),
)


class Geometries:
    """For a source that was mapped with `SHAPE` or `POINT`. A geometry wins over coordinates."""

    def __init__(self, job: Job, source: Source, found: Columns) -> None:
        shapes = [cell for column in found.get(GEOMETRY, ()) for cell in column.sample]
        eastings = [match[1] for cell in shapes if (match := _FIRST_NUMBER.search(cell))]
        eastings = eastings or [cell for each in found.get("longitude", ()) for cell in each.sample]
        self._crs = ""
        if source.is_layer and source.columns[-1] in found.get(GEOMETRY, ()):
            return  # Its reader has made degrees of it.
        self._crs = job.answer("crs")
        if 2 * sum(map(_is_projected, eastings)) > len(eastings):
            self._crs = ask_projection(job, next(filter(_is_projected, eastings)))

    @cached_property
    def _transformer(self) -> Any:
        return to_degrees(self._crs)

    def point(self, cells: dict[str, str]) -> Point:
        """Of a line or an area, a point on it. Whether it is in the region is for the caller."""
        if written := cells.get(GEOMETRY):
            if not (match := _POINT.fullmatch(written)):
                middle = self.shape(cells).representative_point()
                return middle.y, middle.x
            east, north = match.groups()
        else:
            east, north = cells.get("longitude", ""), cells.get("latitude", "")
        if not (east and north):
            raise NotUnderstood("The coordinates are missing.")
        x, y = _number(east, "EW"), _number(north, "NS")
        if self._crs and x and y:
            x, y = self._transformer.transform(x, y)
        _require_degrees(x, y)
        return y, x

    def shape(self, cells: dict[str, str]) -> "BaseGeometry":
        """With the longitude first, as GeoJSON has it."""
        import shapely

        written = re.sub(r"^SRID=\d+;", "", cells.get(GEOMETRY, ""))
        shape = shapely.from_wkt(written, on_invalid="ignore") if written else None
        if shape is None or shape.is_empty:
            raise NotUnderstood(
                "Its geometry cannot be read." if written else "It has no geometry."
            )
        shape = shapely.force_2d(shape)
        if self._crs:
            shape = shapely.transform(shape, self._transformer.transform, interleaved=False)
        _require_degrees(*shape.bounds[:2])
        _require_degrees(*shape.bounds[2:])
        return shape


def _number(text: str, hemispheres: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float(degrees(text, hemispheres))


def _is_projected(text: str) -> bool:
    try:
        return abs(_number(text, "EW")) > 360
    except NotUnderstood:
        return False


def _require_degrees(east: float, north: float) -> None:
    if not math.isfinite(east + north) or abs(east) > 180 or abs(north) > 180:
        raise NotUnderstood(f"{east:g}, {north:g} are not degrees: they look projected.")

"""A shape among the boundaries and stations around it, laid out for an SVG picture."""

from dataclasses import dataclass
from math import cos, radians
from typing import TYPE_CHECKING

from dispatch.geo.shapes import MILES_PER_DEGREE
from dispatch.region.ground import ground
from dispatch.region.models import Station

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

WIDTH, HEIGHT, MARGIN = 720, 440, 1.2


@dataclass(frozen=True)
class Drawing:
    path: str
    neighbours: list[str]
    stations: list[tuple[str, int, int]]
    miles_across: float
    box: str = f"0 0 {WIDTH} {HEIGHT}"


def drawing(shape: "BaseGeometry") -> Drawing:
    import shapely

    west, south, east, north = shape.bounds
    middle_east, middle_north = (west + east) / 2, (south + north) / 2
    narrowing = cos(radians(middle_north))
    scale = min(WIDTH / ((east - west) * narrowing), HEIGHT / (north - south)) / MARGIN

    def pixel(longitude: float, latitude: float) -> tuple[int, int]:
        x = WIDTH / 2 + (longitude - middle_east) * narrowing * scale
        return round(x), round(HEIGHT / 2 - (latitude - middle_north) * scale)

    def path(geometry: "BaseGeometry") -> str:
        rings = shapely.get_rings(shapely.get_parts(geometry.simplify(0.5 / scale)))
        lines = (" ".join("{},{}".format(*pixel(*at)) for at in ring.coords) for ring in rings)
        return "".join(f"M{line}Z" for line in lines)

    rows = Station.objects.filter(retired=False).values_list("code", "longitude", "latitude")
    stations = [(code, *pixel(longitude, latitude)) for code, longitude, latitude in rows]
    return Drawing(
        path(shape),
        [path(area.geometry) for area in ground().jurisdictions.values()],
        [(code, x, y) for code, x, y in stations if 0 < x < WIDTH and 0 < y < HEIGHT],
        WIDTH / scale * MILES_PER_DEGREE,
    )

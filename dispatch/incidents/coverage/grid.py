"""The area served, as square cells. Each belongs to the station that is first due there."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import cos, floor, radians
from typing import Any

from dispatch.region.models import Station
from dispatch.rules.distance import EARTH_RADIUS_MILES

MILES_PER_DEGREE = radians(EARTH_RADIUS_MILES)
FINEST_MILES = 0.25
MOST_CELLS = 6000
# What a station is taken to serve, when its jurisdiction has no boundary.
SERVED_MILES = 2.0

Cell = tuple[int, int]  # row, column


@dataclass(frozen=True)
class Grid:
    miles: float  # the side of a cell
    latitude: float  # where the cells are exactly square

    @property
    def height(self) -> float:
        return self.miles / MILES_PER_DEGREE

    @property
    def width(self) -> float:
        return self.height / cos(radians(self.latitude))

    def cell_at(self, latitude: float, longitude: float) -> Cell:
        return floor(latitude / self.height), floor(longitude / self.width)

    def middle(self, cell: Cell) -> tuple[float, float]:
        return (cell[0] + 0.5) * self.height, (cell[1] + 0.5) * self.width

    def outline(self, cells: Iterable[Cell]) -> dict[str, Any]:
        """The cells as one GeoJSON geometry."""
        import shapely

        whole = shapely.union_all([shapely.box(x, y, x + 1, y + 1) for y, x in cells]).simplify(0)
        placed = shapely.transform(whole, lambda xy: (xy * (self.width, self.height)).round(5))
        return dict(placed.__geo_interface__)


def lay_grid(stations: Sequence[Station]) -> tuple[Grid, dict[Cell, str]]:
    """The finest grid within `MOST_CELLS`, and the first-due station of each cell served."""
    import numpy as np
    import shapely

    latitude = sum(station.latitude for station in stations) / len(stations)
    # Miles east and north for each degree.
    scale = np.array([cos(radians(latitude)), 1]) * MILES_PER_DEGREE
    sites = np.array([(station.longitude, station.latitude) for station in stations]) * scale
    bounded = {
        row: shapely.transform(shapely.geometry.shape(boundary), lambda xy: xy * scale)
        for row in dict.fromkeys(station.jurisdiction for station in stations)
        if (boundary := row.boundary)
    }
    circles = [
        shapely.Point(site).buffer(SERVED_MILES)
        for site, station in zip(sites, stations, strict=True)
        if station.jurisdiction not in bounded
    ]
    served = shapely.union_all([*shapely.make_valid(list(bounded.values())), *circles])
    miles = max(FINEST_MILES, (served.area / MOST_CELLS) ** 0.5)

    found: set[Cell] = set()
    for part in shapely.get_parts(served):  # Part by part: two towns may be far apart.
        west, south, east, north = (floor(edge / miles) for edge in part.bounds)
        rows, columns = np.mgrid[south : north + 1, west : east + 1]
        inside = shapely.contains_xy(part, (columns + 0.5) * miles, (rows + 0.5) * miles)
        found.update(zip(rows[inside].tolist(), columns[inside].tolist(), strict=True))
    cells = sorted(found)
    y, x = (np.array(cells).reshape(-1, 2).T + 0.5) * miles
    nearest = np.hypot(x - sites[:, :1], y - sites[:, 1:]).argmin(axis=0)
    first_due = {cell: stations[n].code for cell, n in zip(cells, nearest, strict=True)}
    return Grid(miles, latitude), first_due

"""A chapter's map: the jurisdiction's outline, its zones and its stations, with north up."""

from collections.abc import Sequence
from math import cos, radians
from typing import Any, NamedTuple

from dispatch.region.ground import Ground
from dispatch.region.models import Jurisdiction, Station, Zone

SIZE, MARGIN = 600, 20
LEAST_DEGREES = 0.02


class Label(NamedTuple):
    x: int
    y: int
    text: str


class Sketch(NamedTuple):
    width: int
    height: int
    outline: str
    zones: list[tuple[str, Label]]
    stations: list[Label]


def sketch(
    where: Jurisdiction, zones: Sequence[Zone], stations: Sequence[Station], ground: Ground
) -> Sketch | None:
    area = ground.jurisdictions.get(where.pk)
    points = [(station.longitude, station.latitude) for station in stations]
    if area:
        points += [area.geometry.bounds[:2], area.geometry.bounds[2:]]
    if not points:
        return None
    (west, *_, east), (south, *_, north) = (sorted(axis * 2) for axis in zip(*points, strict=True))
    narrow = cos(radians(north))
    scale = SIZE / max((east - west) * narrow, north - south, LEAST_DEGREES)

    def label(x: float, y: float, text: str = "") -> Label:
        return Label(
            round((x - west) * narrow * scale) + MARGIN, round((north - y) * scale) + MARGIN, text
        )

    def path(shape: Any) -> str:
        parts = getattr(plain := shape.simplify(1 / scale), "geoms", [plain])
        rings = [part.exterior.coords for part in parts if hasattr(part, "exterior")]
        lines = (" ".join("{},{}".format(*label(*at[:2])) for at in ring) for ring in rings)
        return "".join(f"M{line}z" for line in lines if line)

    drawn = []
    for zone in zones:
        if (extent := ground.zones.get(zone.pk)) and not extent.shape.is_empty:
            part = extent.shape.intersection(area.geometry) if area else extent.shape
            if not part.is_empty:
                middle = part.representative_point()
                drawn.append((path(part), label(middle.x, middle.y, zone.name)))
    corner = label(east, south)
    marks = [label(each.longitude, each.latitude, each.code) for each in stations]
    outline = path(area.geometry) if area else ""
    return Sketch(corner.x + 4 * MARGIN, corner.y + MARGIN, outline, drawn, marks)

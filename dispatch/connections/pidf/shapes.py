"""Each shape of RFC 5491 as a middle, and the radius of a circle there that covers it."""

import math
from collections.abc import Callable
from xml.etree.ElementTree import Element

from dispatch.connections.pidf.elements import Unreadable, name_of, named, text_of
from dispatch.rules.distance import METERS_IN_A_MILE, meters_between

Point = tuple[float, float]
Circle = tuple[Point, float | None]

EARTH_METERS = 6_371_009
# The sphere that distances are measured on is up to 0.6% smaller than the real ground.
MARGIN = 1.006
# By EPSG code. RFC 5491 allows only meters, and degrees or radians.
METERS = {"9001": 1.0, "9002": 0.3048, "9036": 1000.0, "9093": METERS_IN_A_MILE}
DEGREES = {"9102": 1.0, "9101": 180 / math.pi}
FLAT, SOLID = "4326", "4979"


def circle_around(shape: Element) -> Circle:
    if _code(shape, "srsName", FLAT) not in (FLAT, SOLID):
        raise Unreadable("its coordinates are not WGS 84")
    return SHAPES[name_of(shape)](shape)


def _code(element: Element, attribute: str, default: str) -> str:
    return element.get(attribute, default).strip().rpartition(":")[2].upper()


def _numbers(text: str) -> list[float]:
    try:
        numbers = [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        numbers = []
    if not numbers or not all(map(math.isfinite, numbers)):
        raise Unreadable("a number is missing, or is not a number")
    return numbers


def _sexagesimal(text: str) -> list[float]:
    """RFC 4119 writes a point as 37:46:30N 122:25:10W."""
    angles = []
    for word, sides in zip(text.upper().split(), ("NS", "EW"), strict=False):
        if word[-1] not in sides:
            raise Unreadable("a coordinate has no hemisphere")
        parts = _numbers(word[:-1].replace(":", " "))[:3]
        angle = sum(part / 60**place for place, part in enumerate(parts))
        angles.append(angle if word[-1] == sides[0] else -angle)
    return angles


def _points(shape: Element) -> list[Point]:
    points = []
    for each in named(shape, "pos", "posList", "coordinates"):
        text = text_of(each)
        numbers = _sexagesimal(text) if ":" in text else _numbers(text)
        size = 3 if _code(shape, "srsName", FLAT) == SOLID else 2
        if name_of(each) == "posList":
            size = {"2": 2, "3": 3}.get(each.get("srsDimension", ""), size)
        elif len(numbers) in (2, 3):
            size = len(numbers)
        if len(numbers) % size:
            raise Unreadable("a position is incomplete")
        points += list(zip(numbers[::size], numbers[1::size], strict=True))
    if not points:
        raise Unreadable("a shape has no position")
    if any(abs(north) > 90 or abs(east) > 180 for north, east in points):
        raise Unreadable("a latitude or longitude is out of range")
    return points


def _measure(shape: Element, name: str, units: dict[str, float] = METERS) -> float:
    if not (found := named(shape, name)):
        raise Unreadable(f"its {name_of(shape)} has no {name}")
    scale = units.get(_code(found[0], "uom", next(iter(units))))
    if scale is None:
        raise Unreadable(f"the unit of its {name} is not known")
    value = _numbers(text_of(found[0]))[0] * scale
    if not (0 if units is METERS else -EARTH_METERS) <= value <= EARTH_METERS:
        raise Unreadable(f"its {name} is out of range")
    return value


def _point(shape: Element) -> Circle:
    return _points(shape)[0], None


def _circle(shape: Element) -> Circle:
    return _points(shape)[0], _measure(shape, "radius")


def _ellipse(shape: Element) -> Circle:
    axes = (_measure(shape, name) for name in ("semiMajorAxis", "semiMinorAxis"))
    return _points(shape)[0], max(axes)


def _polygon(shape: Element) -> Circle:
    corners = _points(shape)
    norths = [north for north, _east in corners]
    # Measured from one corner, so that a shape across the 180th meridian stays whole.
    easts = [_wrapped(east - corners[0][1]) for _north, east in corners]
    east = _wrapped(corners[0][1] + (min(easts) + max(easts)) / 2)
    middle = round((min(norths) + max(norths)) / 2, 6), round(east, 6)
    return middle, MARGIN * max(meters_between(middle, corner) for corner in corners)


def _arc_band(shape: Element) -> Circle:
    """Its position is the tower's, and the caller is in the band: so the middle is the band's."""
    inner, outer = _measure(shape, "innerRadius"), _measure(shape, "outerRadius")
    start, opening = (_measure(shape, name, DEGREES) for name in ("startAngle", "openingAngle"))
    tower = _points(shape)[0]
    if abs(opening) >= 180:
        return tower, max(inner, outer)
    middle = _toward(tower, start + opening / 2, (inner + outer) / 2)
    corners = (_toward(tower, start, reach) for reach in (inner, outer))
    radius = MARGIN * max(meters_between(middle, corner) for corner in corners)
    return middle, radius


def _toward(start: Point, bearing: float, meters: float) -> Point:
    north, heading, arc = math.radians(start[0]), math.radians(bearing), meters / EARTH_METERS
    rise = math.sin(north) * math.cos(arc) + math.cos(north) * math.sin(arc) * math.cos(heading)
    turn = math.atan2(
        math.sin(heading) * math.sin(arc) * math.cos(north), math.cos(arc) - math.sin(north) * rise
    )
    latitude = math.degrees(math.asin(max(-1, min(1, rise))))
    return round(latitude, 6), round(_wrapped(start[1] + math.degrees(turn)), 6)


def _wrapped(longitude: float) -> float:
    return (longitude + 180) % 360 - 180


SHAPES: dict[str, Callable[[Element], Circle]] = {
    "Point": _point,
    "Circle": _circle,
    "Sphere": _circle,
    "Ellipse": _ellipse,
    "Ellipsoid": _ellipse,
    "Polygon": _polygon,
    "Prism": _polygon,
    "ArcBand": _arc_band,
}

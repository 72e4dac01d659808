from typing import NamedTuple

from dispatch.geo.roads.ways import Point
from dispatch.rules.distance import estimated_seconds, miles_between

Barrier = tuple[str, float, float]  # a closed road's name, and the latitude and longitude


class Travel(NamedTuple):
    seconds: float
    miles: float  # in a straight line, with or without roads
    estimated: bool


def as_the_crow_flies(origin: Point, point: Point) -> Travel:
    miles = miles_between(*point, *origin)
    return Travel(estimated_seconds(miles), miles, estimated=True)

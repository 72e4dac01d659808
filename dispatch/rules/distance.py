"""Great-circle distance, and a travel time for places with no road network."""

from math import asin, cos, radians, sin, sqrt

EARTH_RADIUS_MILES = 3958.7613
KILOMETERS_PER_MILE = 1.609344
METERS_IN_A_MILE = 1000 * KILOMETERS_PER_MILE

# On a street grid, the drive averages 4/pi of the straight line.
_DETOUR = 1.27
_CRUISE_MPH = 35.0
# The distance spent speeding up and slowing down. A shorter trip never reaches cruising speed.
_RAMP_MILES = 0.38


def miles_between(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    """The haversine distance between two points given in degrees."""
    haversine = (
        sin(radians(lat2 - lat1) / 2) ** 2
        + cos(radians(lat1)) * cos(radians(lat2)) * sin(radians(lon2 - lon1) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_MILES * asin(min(1.0, sqrt(haversine)))


def meters_between(one: tuple[float, float], other: tuple[float, float]) -> float:
    return miles_between(*one, *other) * METERS_IN_A_MILE


def estimated_seconds(miles: float) -> float:
    """Driving time for a straight-line distance: speed up, cruise at 35 mph, slow down.

    It rises strictly with distance, so ranking units by it is ranking them by distance.
    """
    road = miles * _DETOUR
    at_cruise = road + _RAMP_MILES if road > _RAMP_MILES else 2 * sqrt(road * _RAMP_MILES)
    return at_cruise / _CRUISE_MPH * 3600


def drive(seconds: float, estimated: bool) -> str:
    """A travel time as the floor reads it: "3:05", or "est. 3:05"."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{'est. ' if estimated else ''}{minutes}:{rest:02}"

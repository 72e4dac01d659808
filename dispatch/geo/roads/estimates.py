"""Straight-line distances and times between many points at once."""

from collections.abc import Sequence

import numpy as np

from dispatch.geo.roads.network import Floats
from dispatch.geo.roads.ways import Point
from dispatch.rules.distance import EARTH_RADIUS_MILES, estimated_seconds

# The time is a straight line from 0.3 miles on, so these steps follow it closely at any distance.
_STEPS = np.append(np.linspace(0, 1, 101) ** 2, 13_000)
_SECONDS = [estimated_seconds(miles) for miles in _STEPS]


def estimates(origins: Sequence[Point], points: Sequence[Point]) -> tuple[Floats, Floats]:
    """Miles and seconds, with a row for each origin and a column for each point."""
    north, east = np.radians(origins).reshape(-1, 2).T[:, :, None]
    to_north, to_east = np.radians(points).reshape(-1, 2).T
    haversine = (
        np.sin((to_north - north) / 2) ** 2
        + np.cos(north) * np.cos(to_north) * np.sin((to_east - east) / 2) ** 2
    )
    miles = 2 * EARTH_RADIUS_MILES * np.arcsin(np.sqrt(haversine).clip(max=1))
    return miles, np.interp(miles, _STEPS, _SECONDS)

"""Dispatch by box: a zone's stations are due in its fixed order, and then the closest."""

from collections.abc import Iterable, Sequence

from dispatch.region.models import Zone


def turns(zones: Iterable[Zone]) -> dict[str, int]:
    """By station code, from the first zone that has an order. An unlisted station's turn is 0."""
    order: Sequence[str] = next((zone.station_order for zone in zones if zone.station_order), ())
    return {code: place - len(order) for place, code in enumerate(order)}

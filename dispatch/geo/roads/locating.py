"""Which road a supervisor means, and where on it."""

from dispatch.geo.addresses.names import street_name
from dispatch.geo.roads.loading import loader
from dispatch.geo.roads.travel import Barrier
from dispatch.geo.roads.ways import Point
from dispatch.rules.errors import Conflict, NotUnderstood

REACH_FEET = 500
JUNCTION_FEET = 30


def barrier_at(point: Point, street: str = "") -> Barrier:
    """The nearest spot on that street or, if none is named, on the nearest road."""
    if (router := loader.router()) is None:
        raise Conflict("No road network is loaded, so a closure would change nothing.")
    near = router.snapper.around(point, REACH_FEET / 5280)
    names = [router.network.names[way] for way in router.network.way[near.segment]]
    if not names:
        raise NotUnderstood(f"There is no road within {REACH_FEET} feet of that place.")
    if street:
        fitting = [i for i, name in enumerate(names) if _is_called(name, street)]
        if not fitting:
            raise NotUnderstood(f'"{street}" does not pass there. These do: {_listed(names)}.')
    else:
        named = [i for i, name in enumerate(names) if name]
        tie = near.aside[0] + JUNCTION_FEET / 5280
        fitting = [i for i in named if near.aside[i] <= tie] or [0]
        if len({names[i] for i in fitting}) > 1:
            raise NotUnderstood(f"Name the road to close: {_listed([names[i] for i in fitting])}.")
    best = fitting[0]
    return names[best], *router.snapper.point_at(near.segment[best], near.along[best])


def _is_called(name: str, typed: str) -> bool:
    """RURAL and S RURAL RD both name South Rural Road."""
    return bool(_words(typed)) and (_words(name) >= _words(typed))


def _words(street: str) -> set[str]:
    return set(str(street_name(street)).split())


def _listed(names: list[str]) -> str:
    return ", ".join(dict.fromkeys(filter(None, names))) or "unnamed roads"

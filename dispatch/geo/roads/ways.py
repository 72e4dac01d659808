"""What OpenStreetMap's tags mean to a fire engine."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dispatch.rules.distance import KILOMETERS_PER_MILE

Tags = Mapping[str, str]
Point = tuple[float, float]  # latitude, longitude


class Way(NamedTuple):
    name: str
    tags: Tags
    nodes: Sequence[tuple[int, float, float]]  # id, latitude, longitude
    id: int = 0  # by which restrictions name it


class Restriction(NamedTuple):
    """A turn that is banned or, with `only`, the one that must be taken. All are ids."""

    only: bool
    from_ways: Sequence[int]
    to_ways: Sequence[int]
    via_node: int | None = None
    via_ways: Sequence[int] = ()


class Kind(NamedTuple):
    mph: float  # where no speed limit is tagged
    zoom: int  # the map draws it from this zoom on


KINDS = {
    "motorway": Kind(60, 0),
    "trunk": Kind(50, 0),
    "primary": Kind(40, 0),
    "secondary": Kind(35, 10),
    "tertiary": Kind(30, 13),
    "motorway_link": Kind(35, 13),
    "trunk_link": Kind(30, 13),
    "primary_link": Kind(25, 14),
    "secondary_link": Kind(25, 14),
    "tertiary_link": Kind(25, 14),
    "unclassified": Kind(25, 14),
    "residential": Kind(25, 14),
    "road": Kind(25, 14),
    "living_street": Kind(10, 15),
    "service": Kind(10, 16),
}
# These count only where they are tagged for emergency vehicles.
FIRE_LANES = ("track", "pedestrian", "busway", "footway", "cycleway", "path")

_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
_BARRED = ("no", "private", "agricultural", "forestry")
_TURN = re.compile(r"(no|only)_((left|right|u)_turn|straight_on)|no_entry|no_exit")
_SPEED = re.compile(r"([0-9]{1,3}(?:\.[0-9]+)?) ?(mph|km/h)?")


def kind_of(tags: Tags) -> str | None:
    """One of `KINDS`, or None if an engine cannot drive here."""
    highway = tags.get("highway", "")
    access = next((tags[key] for key in _ACCESS_KEYS if key in tags), "yes")
    for_engines = (
        tags.get("emergency") in ("yes", "designated", "permissive")
        or tags.get("service") == "emergency_access"
        or access == "emergency"
    )
    if tags.get("area") == "yes" or tags.get("oneway") == "reversible":
        return None
    if tags.get("emergency") == "no" or (access in _BARRED and not for_engines):
        return None
    if highway in KINDS:
        return highway
    return "service" if for_engines and highway in FIRE_LANES else None


def directions(tags: Tags) -> tuple[bool, bool]:
    """Whether it may be driven in the order of its nodes, and against it."""
    implied = tags.get("highway") == "motorway" or tags.get("junction") in (
        "roundabout",
        "circular",
    )
    oneway = tags.get("oneway:emergency") or tags.get("oneway") or ("yes" if implied else "no")
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def mph(tags: Tags, kind: str) -> float:
    limit = _SPEED.fullmatch(tags.get("maxspeed", "").strip())
    if not limit or not float(limit[1]):
        return KINDS[kind].mph
    return float(limit[1]) / (1 if limit[2] == "mph" else KILOMETERS_PER_MILE)


def turn_rule(tags: Tags) -> str:
    """What a restriction asks of an engine at all hours, such as `no_left_turn`. Often nothing."""
    vehicles = ("emergency", "motorcar", "motor_vehicle", "vehicle")
    excepted = {each.strip() for each in tags.get("except", "").split(";")}
    keys = *(f"restriction:{vehicle}" for vehicle in vehicles), "restriction"
    rule = next((tags[key] for key in keys if key in tags), "")
    meant = tags.get("type", "").partition(":")[2] in ("", *vehicles)
    binds = meant and excepted.isdisjoint(vehicles) and not is_part_time(tags)
    return rule if binds and _TURN.fullmatch(rule) else ""


def is_part_time(tags: Tags) -> bool:
    return any(key in tags for key in ("hour_on", "day_on", "time")) or (
        "restriction:conditional" in tags and "restriction" not in tags
    )


def is_fenced(tags: Tags) -> bool:
    """Whether the road cannot be reached from the ground beside it."""
    apart = any(
        tags.get(key, "no") not in ("no", "building_passage") for key in ("bridge", "tunnel")
    )
    return apart or tags.get("highway") in ("motorway", "motorway_link")

"""What does not move: stations, boundaries, zones, and where the roads and tiles come from."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django.conf import settings

from dispatch.consoles.mapping import roads
from dispatch.exchange.schematic import ground as schematic
from dispatch.region import ground as region_ground
from dispatch.region.models import Jurisdiction, Station

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

OSM_CREDIT = "Roads © OpenStreetMap contributors (ODbL)"
DETAIL_DEGREES = 0.00002  # about 2 m


def ground() -> dict[str, Any]:
    stations = Station.objects.filter(retired=False)
    edition = roads.edition()
    return {
        "stations": [
            {"code": each.code, "name": str(each), "point": (each.latitude, each.longitude)}
            for each in stations
        ],
        "bounds": _bounds([(each.latitude, each.longitude) for each in stations]),
        "areas": _areas(),
        "roads": edition,
        "tiles": settings.MAP_TILES,
        "credits": _credits(edition),
    }


def _bounds(points: Sequence[tuple[float, float]]) -> list[tuple[float, float]] | None:
    if not points:
        return None
    latitudes, longitudes = zip(*points, strict=True)
    return [(min(latitudes), min(longitudes)), (max(latitudes), max(longitudes))]


def _areas() -> list[dict[str, Any]]:
    """The largest first, so that none hides one that lies within it."""
    known, names = region_ground.ground(), dict(Jurisdiction.objects.values_list("pk", "name"))
    shapes = [
        *(("zone", each.zone.name, each.shape) for each in known.zones.values()),
        *(("jurisdiction", names[key], each.geometry) for key, each in known.jurisdictions.items()),
    ]
    return [_drawn(kind, name, shape) for kind, name, shape in reversed(shapes) if shape.area]


def _drawn(kind: str, name: str, shape: "BaseGeometry") -> dict[str, Any]:
    inside = shape.representative_point()
    return {
        "kind": kind,
        "name": name,
        "geometry": shape.simplify(DETAIL_DEGREES).__geo_interface__,
        "label_at": (inside.y, inside.x),
    }


def _credits(edition: str | None) -> list[str]:
    is_made_up = edition and any(schematic.boundaries(kind).exists() for kind in schematic.OWNERS)
    made_up = ["boundaries"] if is_made_up else []
    made_up += ["roads"] * (edition == roads.SCHEMATIC)
    lines = {
        f"Illustrative: schematic {' and '.join(made_up)}": made_up,
        OSM_CREDIT: edition not in (None, roads.SCHEMATIC),
        settings.MAP_TILES_CREDIT: settings.MAP_TILES,
    }
    return [line for line, applies in lines.items() if line and applies]

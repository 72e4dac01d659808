"""What does not move: stations, boundaries, zones, and where the roads and tiles come from."""

from typing import Any

from django.conf import settings

from dispatch.region.models import Station


def ground() -> dict[str, Any]:
    stations = [
        {"code": each.code, "name": str(each), "point": (each.latitude, each.longitude)}
        for each in Station.objects.filter(retired=False)
    ]
    return {
        "stations": stations,
        "bounds": _bounds([each["point"] for each in stations]),
        "areas": [],
        "roads": None,
        "tiles": settings.MAP_TILES,
        "credits": [settings.MAP_TILES_CREDIT if settings.MAP_TILES else ""],
    }


def _bounds(points: list[Any]) -> list[tuple[float, float]] | None:
    if not points:
        return None
    latitudes, longitudes = zip(*points, strict=True)
    return [(min(latitudes), min(longitudes)), (max(latitudes), max(longitudes))]

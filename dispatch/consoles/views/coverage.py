"""The Coverage page, and its layer for the map."""

from collections import defaultdict
from typing import Any

from django.http import HttpResponse, JsonResponse

from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.coverage.grid import Cell
from dispatch.incidents.coverage.picture import Picture
from dispatch.incidents.models import Alert
from dispatch.incidents.record import access
from dispatch.region.roles import Right


@console(Right.READ)
def coverage(request: ConsoleRequest) -> HttpResponse:
    picture = Picture()
    prompts = access.visible_alerts(request.actor).filter(
        kind__in=[Alert.Kind.MOVE_UP, Alert.Kind.LOW_COVERAGE], confirmed_at=None
    )
    context = {
        "prompts": prompts.order_by("-id"),
        **(_figures(picture) if picture.stations else {}),
    }
    return page(request, "coverage", context, ["move_ups", "coverage"])


def _figures(picture: Picture) -> dict[str, Any]:
    areas, moves = picture.areas.values(), picture.move_ups
    percent = 100 / max(sum(area.weight for area in areas), 1)
    return {
        "ground": picture.ground,
        "areas": sorted(areas, key=lambda area: (-area.lost, not area.vacant)),
        "no_engines": not any(area.own for area in areas),
        "lost": any(area.lost for area in areas),
        "usual": percent * sum(area.usual for area in areas),
        "reached": percent * sum(area.reached for area in areas),
        "after": percent * picture.reached_after(moves),
        "moves": moves,
        "order": ", ".join(" ".join(row.code for row in move) for move in moves),
    }


@console(Right.READ)
def overlay(request: ConsoleRequest) -> HttpResponse:
    """As GeoJSON, what no free engine reaches: `lost` for now, or `beyond` reach in any case."""
    picture = Picture()
    cells: dict[tuple[str, bool], list[Cell]] = defaultdict(list)
    for patch, its_cells in picture.ground.patches.items() if picture.stations else ():
        if not picture.is_reached(patch):
            cells[patch.area, picture.is_usually_reached(patch)] += its_cells
    features = []
    for (area, lost), unreached in cells.items():
        station = picture.stations[area]
        who = "no free unit" if lost else "no unit, even from quarters,"
        seconds = station.jurisdiction.policy.coverage_seconds
        properties = {
            "kind": "lost" if lost else "beyond",
            "station": area,
            "label": f"{station}'s area: {who} arrives within {seconds} s",
        }
        geometry = picture.ground.grid.outline(unreached)
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return JsonResponse({"type": "FeatureCollection", "features": features})

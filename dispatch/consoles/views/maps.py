"""The Map tab, and the data behind every map."""

from django.http import Http404, HttpResponse, JsonResponse
from django.utils.cache import patch_cache_control
from django.views.decorators.gzip import gzip_page

from dispatch.consoles import boards
from dispatch.consoles.mapping import roads as road_squares
from dispatch.consoles.mapping.ground import ground as the_ground
from dispatch.consoles.mapping.situation import situation as the_situation
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.record import access
from dispatch.region.roles import Right
from dispatch.rules.statuses import AVAILABLE

ROADS_KEPT_SECONDS = 24 * 3600


@console()
def show(request: ConsoleRequest) -> HttpResponse:
    """A terminal's account gets its own units and their incidents, as everywhere."""
    calls = boards.open_incidents(request.actor)
    asked = request.GET.get("incident")
    chosen = next((call for call in calls if call.number == asked), None)
    if calls and not chosen and not request.actor.may(Right.READ):
        chosen = calls[0]
    units = access.visible_units(request.actor)
    context = {
        "calls": calls,
        "chosen": chosen,
        "units": units.count(),
        "available": units.filter(status__in=AVAILABLE).count(),
    }
    return page(request, "map", context, ["mapped"])


@gzip_page
@console()
def ground(_request: ConsoleRequest) -> HttpResponse:
    return JsonResponse(the_ground())


@gzip_page
@console()
def roads(request: ConsoleRequest, zoom: int, x: int, y: int) -> HttpResponse:
    bounds, edition = road_squares.square(zoom, x, y), road_squares.edition()
    if bounds is None:
        raise Http404("The map has no such square.")
    lines = road_squares.lines(edition, bounds, zoom)
    response = JsonResponse({"lines": lines})
    # A network that is still loading has no lines, and that answer must not be kept.
    if lines and request.GET.get("edition") == edition:
        patch_cache_control(response, private=True, max_age=ROADS_KEPT_SECONDS)
    return response


@console()
def situation(request: ConsoleRequest) -> HttpResponse:
    return JsonResponse(the_situation(request.actor))

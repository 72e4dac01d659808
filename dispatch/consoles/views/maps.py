"""The Map tab, and the data behind every map."""

from django.http import HttpResponse, JsonResponse

from dispatch.consoles import boards
from dispatch.consoles.mapping.ground import ground as the_ground
from dispatch.consoles.mapping.situation import situation as the_situation
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents import access
from dispatch.region.roles import Right
from dispatch.rules.statuses import AVAILABLE


@console()
def show(request: ConsoleRequest) -> HttpResponse:
    """A terminal's account gets its own units and their incidents, as everywhere."""
    calls = list(boards.open_incidents(request.actor))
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


@console()
def ground(_request: ConsoleRequest) -> HttpResponse:
    return JsonResponse(the_ground())


@console()
def situation(request: ConsoleRequest) -> HttpResponse:
    return JsonResponse(the_situation(request.actor))

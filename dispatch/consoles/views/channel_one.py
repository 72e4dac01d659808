"""Channel 1: the queue, the selected call's recommendation, the voice queue and the unit board."""

from typing import Any

from django.http import HttpResponse, JsonResponse

from dispatch.consoles import boards, desks, suggestions, unit_board
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.consoles.views.incidents import find
from dispatch.incidents.alternates import alternates
from dispatch.incidents.models import Incident, Timer
from dispatch.incidents.scripts import voice_script
from dispatch.region.roles import Right
from dispatch.rules.reasons import NOTHING_REQUIRED

REGIONS = (
    *("queue", "working"),
    *("selected", "recommendation", "script"),
    *("dispatch_alerts", "voice", "board"),
)


@console(Right.READ)
def queue(request: ConsoleRequest) -> HttpResponse:
    """Shows the call at the head of the queue, unless `incident` names another."""
    number = request.GET.get("incident", "").replace("\x00", "")
    return _console(request, find(request, number) if number else None)


@console(Right.WORK)
def review(request: ConsoleRequest, number: str) -> HttpResponse:
    return _console(request, find(request, number))


@console(Right.WORK)
def units(request: ConsoleRequest) -> HttpResponse:
    incident = find(request, request.GET.get("incident", "").replace("\x00", ""))
    return JsonResponse({"options": suggestions.units(incident, request.GET.get("q", ""))})


def _console(request: ConsoleRequest, chosen: Incident | None) -> HttpResponse:
    actor = request.actor
    queued = list(boards.queue(actor))
    incident = chosen or next(iter(queued), None)
    context: dict[str, Any] = {
        "incident": incident,
        "pinned": chosen is not None,
        "queue": queued,
        "next_call": next((each for each in queued if each != incident), None),
        "active": boards.open_incidents(actor).filter(state=Incident.State.ACTIVE),
        "alerts": [a for a in boards.open_alerts(actor) if desks.is_for_channel_one(a)],
        "voice_queue": boards.voice_queue(actor),
        "battalions": unit_board.battalions(actor),
    }
    if incident:
        context |= _recommendation(incident) | {"voice": voice_script(incident, actor)}
    return page(request, "queue", context, REGIONS)


def _recommendation(incident: Incident) -> dict[str, Any]:
    # Read in this order, a recommendation that lands in between is shown as still on its way.
    computing = incident.timers.filter(kind=Timer.Kind.RECOMMEND, outcome="").exists()
    recommendation = incident.waiting_recommendation()
    context = {"computing": computing, "waiting": incident.waiting_requests()}
    if recommendation is None:
        return context
    passed_over = recommendation.passed_over
    return context | {
        "recommendation": recommendation,
        "alternates": alternates(incident, recommendation),
        "passed_over": [unit for unit in passed_over if unit["reason"] != NOTHING_REQUIRED],
        "not_required": [u["unit"] for u in passed_over if u["reason"] == NOTHING_REQUIRED],
    }

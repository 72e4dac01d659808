"""Channel 1: the queue, the selected call's recommendation, the voice queue and the unit board."""

from typing import Any

from django.http import HttpResponse, JsonResponse

from dispatch.consoles import boards, desks, phones, suggestions, unit_board
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.consoles.views.incidents import find
from dispatch.incidents import scripts
from dispatch.incidents.models import Announcement, Incident, Timer
from dispatch.incidents.recommend.alternates import Alternate, alternates
from dispatch.live.changes import AVAILABILITY, MOVE
from dispatch.live.memory import changes_only_with, remembered
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.reasons import NOTHING_REQUIRED

# Positions and road closures are not announced to screens.
ALTERNATES_SECONDS = 10
FRAGMENTS = (
    *("queue", "working"),
    *("selected", "recommendation", "script"),
    *("dispatch_alerts", "voice", "board", "ringing"),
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
    listed = boards.open_incidents(actor)
    queued = boards.queue(listed)
    incident = chosen or next(iter(queued), None)
    context: dict[str, Any] = {
        "incident": incident,
        "pinned": chosen is not None,
        "queue": queued,
        "scheduled": boards.scheduled(listed),
        "next_call": next((each for each in queued if each != incident), None),
        "active": boards.active(listed),
        "alerts": [a for a in boards.open_alerts(actor) if desks.is_for_channel_one(a)],
        "voice_queue": boards.voice_queue(actor),
        "phones": phones.phones(actor, phones.position_of(request), listing=False),
        "battalions": unit_board.battalions(actor),
    }
    if incident:
        context |= _recommendation(incident)
        context |= {"alternates": _alternates(incident), "voice": _scripts(incident, actor)}
    return page(request, "queue", context, FRAGMENTS)


@remembered
def _recommendation(incident: Incident) -> dict[str, Any]:
    changes_only_with(incidents=[incident.pk])
    # Read in this order, a recommendation that lands in between is shown as still on its way.
    computing = incident.timers.filter(kind=Timer.Kind.RECOMMEND, outcome="").exists()
    recommendation = incident.waiting_recommendation()
    context = {"computing": computing, "waiting": list(incident.waiting_requests())}
    if recommendation is None:
        return context
    passed_over = recommendation.passed_over
    return context | {
        "recommendation": recommendation,
        "passed_over": [unit for unit in passed_over if unit["reason"] != NOTHING_REQUIRED],
        "not_required": [u["unit"] for u in passed_over if u["reason"] == NOTHING_REQUIRED],
    }


@remembered
def _alternates(incident: Incident) -> list[Alternate]:
    """This measures the whole fleet, and most changes of status leave the answer as it was."""
    if not (recommendation := _recommendation(incident).get("recommendation")):
        return []
    changes_only_with(
        incidents=[incident.pk], notices=[AVAILABILITY, MOVE], seconds=ALTERNATES_SECONDS
    )
    return alternates(incident, recommendation)


@remembered
def _scripts(incident: Incident, reader: Actor) -> list[tuple[Announcement, str]]:
    """The latest dispatch as it was read, and beside it any update since."""
    changes_only_with(incidents=[incident.pk])
    made = list(incident.announcements.exclude(state=Announcement.State.WITHDRAWN))
    latest = max((n for n, each in enumerate(made) if not each.is_update), default=0)
    return [(each, scripts.words(each, reader, as_read=True)) for each in made[latest:]]

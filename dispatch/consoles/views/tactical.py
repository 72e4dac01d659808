"""The TRO's console: the chosen channels, and one incident on them."""

from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from dispatch.consoles import boards, pages, scene, watch
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.consoles.views.incidents import find
from dispatch.incidents.forms import INCIDENT_FORMS
from dispatch.incidents.models import Incident
from dispatch.region.models import Channel
from dispatch.region.roles import Right

CROWD = 22  # units
# The forms that open on the page: slug, the button's label and its key.
SHEETS = (
    ("size-up", "Size-up", "s"),
    ("follow-up", "Follow-up", "f"),
    ("progress", "Progress", "p"),
    ("command", "Command", "a"),
    ("sector", "Sector", "e"),
    ("close", "Close", "x"),
)
# These have a place of their own. Every other registered form is listed under "More".
PLACED = {"answer", "dispatch", "reopen", *(slug for slug, _label, _key in SHEETS)}
WATCH_FRAGMENTS = ("watched", "alerts")
SCENE_FRAGMENTS = ("scene", "units", "milestones", "checklist", "latest")


def _watching(request: ConsoleRequest, selected: Incident | None = None) -> dict[str, Any]:
    chosen = watch.chosen_channels(request.COOKIES.get(watch.COOKIE, ""))
    return {
        "watch": watch.watch(request.actor, chosen, selected),
        "channels": Channel.objects.filter(retired=False),
    }


@console(Right.READ)
def overview(request: ConsoleRequest) -> HttpResponse:
    """Nothing is selected for the TRO: a key must never land on an incident that just arrived."""
    return page(request, "tactical", _watching(request), WATCH_FRAGMENTS)


@console()
def work(request: ConsoleRequest, number: str) -> HttpResponse:
    incident = find(request, number)
    if not request.actor.may(Right.WORK):
        return redirect("history", number)
    sectors = scene.sectors(incident)
    hidden = PLACED if incident.due_at else {*PLACED, "due"}
    context = _watching(request, incident) | {
        "incident": incident,
        "waiting": boards.waiting([incident.pk])[incident.pk],
        "next_notice": scene.next_notice(incident),
        "sectors": sectors,
        "crowded": sum(len(sector.members) for sector in sectors) >= CROWD,
        "keypad": scene.keypad(incident),
        "steps": scene.steps(incident),
        "entries": scene.latest_entries(incident),
        # Built only for a whole page: the template calls it.
        "sheets": lambda: [(INCIDENT_FORMS[slug](incident), *rest) for slug, *rest in SHEETS],
        "more": [(slug, form.title) for slug, form in INCIDENT_FORMS.items() if slug not in hidden],
    }
    return page(request, "incident", context, [*WATCH_FRAGMENTS, *SCENE_FRAGMENTS])


@require_POST
@console(Right.READ)
def choose_channels(request: ConsoleRequest) -> HttpResponse:
    """A cookie, since the choice belongs to the position and outlasts a change of shift."""
    asked = [] if "all" in request.POST else request.POST.getlist("channel")
    codes = "|".join(channel.code for channel in watch.chosen_channels("|".join(asked)))
    response = redirect(pages.way_back(request, reverse("tactical")))
    response.set_cookie(watch.COOKIE, codes, timedelta(days=365), httponly=True, samesite="Lax")
    return response

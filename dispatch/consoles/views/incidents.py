"""Finding the incident that a page is about."""

from django.shortcuts import get_object_or_404
from django.urls import reverse

from dispatch.consoles import boards
from dispatch.consoles.pages import ConsoleRequest
from dispatch.incidents.models import Incident
from dispatch.live.changes import MOVE
from dispatch.live.memory import changes_only_with, remembered
from dispatch.region.actors import Actor
from dispatch.region.roles import Right


def find(request: ConsoleRequest, number: str) -> Incident:
    return _visible(request.actor, number)


@remembered
def _visible(actor: Actor, number: str) -> Incident:
    incident = get_object_or_404(boards.incidents(actor), number=number)
    # A station sees the incidents of the units that answer from it.
    changes_only_with(incidents=[incident.pk], notices=[MOVE])
    return incident


def address_of(request: ConsoleRequest, incident: Incident) -> str:
    name = "incident" if request.actor.may(Right.WORK) else "history"
    return reverse(name, args=[incident.number])

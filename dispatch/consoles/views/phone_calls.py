"""Taking the phone system's calls, and dealing with those that make no incident."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from dispatch.consoles import pages, phones
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.actions.calls import offering
from dispatch.incidents.models import Alert, OfferedCall
from dispatch.region.roles import Right
from dispatch.rules.errors import Refused

MOST_LOGGED = 100


@console(Right.WORK)
def log(request: ConsoleRequest) -> HttpResponse:
    latest = OfferedCall.objects.select_related("incident").defer("fixes").order_by("-id")
    context = {"calls": latest[:MOST_LOGGED], "position": phones.position_of(request)}
    return page(request, "phone_calls", context)


@require_POST
@console(Right.WORK)
def choose_position(request: ConsoleRequest) -> HttpResponse:
    position = phones.take_seat(request, request.POST.get("position", ""))
    text = f"This console is at position {position}." if position else "It has no position now."
    return pages.done(request, text, reverse("call"))


@require_POST
@console(Right.WORK)
def take(request: ConsoleRequest, key: int) -> HttpResponse:
    call = offering.take_call(request.actor, get_object_or_404(OfferedCall, pk=key))
    if call.incident:
        messages.warning(request, f"That call is already on {call.incident}.")
        return redirect("review", call.incident.number)
    return redirect("offered-call", call.pk)


@require_POST
@console(Right.WORK)
def settle(request: ConsoleRequest, key: int) -> HttpResponse:
    call, outcome = get_object_or_404(OfferedCall, pk=key), request.POST.get("outcome", "")
    try:
        return pages.done(request, offering.settle_call(request.actor, call, outcome), "call")
    except Refused as refusal:
        return _refused(request, refusal, "call")


@require_POST
@console(Right.WORK)
def accept_fix(request: ConsoleRequest, key: int) -> HttpResponse:
    alert = get_object_or_404(Alert, pk=key)
    try:
        return pages.done(request, offering.accept_fix(request.actor, alert), "queue")
    except Refused as refusal:
        return _refused(request, refusal, "queue")


def _refused(request: ConsoleRequest, refusal: Refused, home: str) -> HttpResponse:
    if request.htmx:
        return pages.notice(request, [str(refusal)], pages.status_of(refusal))
    messages.error(request, str(refusal))
    return redirect(pages.way_back(request, home))

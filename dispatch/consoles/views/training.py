"""The demo's training buttons."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from dispatch.consoles import pages
from dispatch.consoles.pages import ConsoleRequest, console
from dispatch.region.roles import Right
from dispatch.rules.errors import Refused
from dispatch.training import exercises


@require_POST
@console(Right.WORK)
def start(request: ConsoleRequest) -> HttpResponse:
    as_tro = request.POST.get("seat") == "tro"
    try:
        exercises.start(request.actor, plays_dispatcher=as_tro)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(pages.way_back(request, "home"))
    messages.success(request, "Training has started. The first call is on its way.")
    return redirect("tactical" if as_tro else "queue")


@require_POST
@console(Right.WORK)
def stop(request: ConsoleRequest) -> HttpResponse:
    return pages.done(request, exercises.stop(request.actor), "home")

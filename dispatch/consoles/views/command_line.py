"""The command line at the foot of every console."""

from dataclasses import asdict

from django.http import HttpResponse, JsonResponse
from django.urls import reverse
from django.views.decorators.http import require_POST

from dispatch.commands.completion import hint_for
from dispatch.commands.selection import run_at_console
from dispatch.consoles import pages
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.models import Incident
from dispatch.incidents.record import access
from dispatch.rules.errors import Refused


def _selected(request: ConsoleRequest) -> Incident | None:
    number = request.POST.get("selected", "").replace("\x00", "")
    return access.visible_incidents(request.actor).filter(number=number).first() if number else None


@console()
def run(request: ConsoleRequest) -> HttpResponse:
    """Each CAD command checks its own rights."""
    if request.method != "POST":
        return page(request, "command", {})
    line, selected = request.POST.get("line", ""), _selected(request)
    try:
        answer = run_at_console(request.actor, line, selected)
    except Refused as refusal:
        status = pages.status_of(refusal)
        if request.htmx:
            return pages.notice(request, [str(refusal)], status)
        back = pages.way_back(request, "")
        context = {"line": line, "refusal": refusal, "incident": selected, "came_from": back}
        return page(request, "command", context, status=status)
    return pages.done(request, answer, reverse("command"))


@require_POST  # A line may hold a patient's details, which must stay out of access logs.
@console()
def hint(request: ConsoleRequest) -> HttpResponse:
    line = request.POST.get("line", "")
    return JsonResponse(asdict(hint_for(request.actor, line, _selected(request))))

from django.http import HttpResponse

from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.consoles.views.incidents import find
from dispatch.exchange.downloads import download
from dispatch.region.roles import Right
from dispatch.review.outside_copy import outside_copy

HEADINGS = ("incident", "report_number", "nature", "place", "time", "unit", "event")


@console(Right.SUPERVISE)
def show(request: ConsoleRequest, number: str) -> HttpResponse:
    incident = find(request, number)
    copy, zone = outside_copy(incident), request.clocks.zone(incident.jurisdiction_id)
    if file_format := request.GET.get("format"):
        call = [incident.number, incident.report_number, copy.nature, copy.place]
        rows = [
            [*call, at.astimezone(zone).isoformat(timespec="seconds"), unit, event]
            for at, unit, event in copy.events
        ]
        return download(f"incident-{incident.number}", HEADINGS, rows, file_format)
    return page(request, "outside_copy", {"call": incident, "copy": copy, "zone": zone})

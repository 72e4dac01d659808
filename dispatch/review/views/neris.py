"""A day's incidents, and whether NERIS has each."""

from datetime import date

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from dispatch.consoles.pages import ConsoleRequest, console, page, way_back
from dispatch.consoles.views.incidents import find
from dispatch.exchange.downloads import download
from dispatch.incidents.actions.calls.neris import send_to_neris
from dispatch.region.models.neris import neris_connections
from dispatch.region.roles import Right
from dispatch.review.neris.day import Fate, Line, lines_of
from dispatch.rules.errors import Conflict

HEADINGS = ("incident", "received", "jurisdiction", "nature", "result", "why", "neris_id", "sent")


class DayForm(forms.Form):
    day = forms.DateField(required=False, widget=forms.DateInput({"type": "date"}))
    result = forms.ChoiceField(required=False, choices=[("", "All"), *((f, f) for f in Fate)])

    def clean_day(self) -> date:
        day: date = self.cleaned_data["day"] or timezone.localdate()
        if not 1900 <= day.year < 3000:
            raise forms.ValidationError("Check the year.")
        return day


@console(Right.SUPERVISE)
def day(request: ConsoleRequest) -> HttpResponse:
    form = DayForm({"day": timezone.localdate(), **request.GET.dict()}, label_suffix="")
    if not form.is_valid():
        return page(request, "neris", {"form": form}, status=400)
    chosen, only = form.cleaned_data["day"], form.cleaned_data["result"]
    lines = lines_of(chosen)
    shown = [line for line in lines if only in ("", line.fate)]
    if file_format := request.GET.get("format"):
        return download(f"neris-{chosen}", HEADINGS, list(map(_cells, shown)), file_format)
    totals = [(fate, sum(line.fate == fate for line in lines)) for fate in Fate]
    context = {"form": form, "lines": shown, "totals": totals, "off": not neris_connections()}
    return page(request, "neris", context)


@console(Right.SUPERVISE)
@require_POST
def send(request: ConsoleRequest, number: str) -> HttpResponse:
    try:
        messages.success(request, send_to_neris(request.actor, find(request, number)))
    except Conflict as refusal:
        messages.error(request, str(refusal))
    return redirect(way_back(request, reverse("neris-day")))


def _cells(line: Line) -> list[str]:
    call = line.incident
    received, sent = (
        timezone.localtime(at).isoformat(timespec="seconds") if at else ""
        for at in (call.received_at, line.sent_at)
    )
    what = [call.number, received, call.jurisdiction.code, call.nature.code]
    return [*what, line.fate.value, line.why, line.neris_id, sent]

"""An incident's review page: what happened on the call, and why those units went."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.consoles.views.incidents import find
from dispatch.incidents.models import Incident
from dispatch.incidents.record import chain
from dispatch.incidents.record.access_log import log_access
from dispatch.live.memory import changes_only_with
from dispatch.region.roles import Right
from dispatch.review.corrected import corrected_by
from dispatch.review.decisions import decisions
from dispatch.review.entry_filter import EntryFilter
from dispatch.review.notes import ReviewNoteForm, add_review_note
from dispatch.review.timeline import timeline

START = timedelta(minutes=15)


@console()
def show(request: ConsoleRequest, number: str) -> HttpResponse:
    return _page(request, find(request, number), ReviewNoteForm())


@console(Right.SUPERVISE)
@require_POST
def add_note(request: ConsoleRequest, number: str) -> HttpResponse:
    incident, form = find(request, number), ReviewNoteForm(request.POST)
    if not form.is_valid():
        return _page(request, incident, form, 400)
    add_review_note(request.actor, incident, form.cleaned_data["text"])
    messages.success(request, "Review note added.")
    return redirect(reverse("history", args=[number], fragment="review-notes"))


def _page(
    request: ConsoleRequest, incident: Incident, note_form: ReviewNoteForm, status: int = 200
) -> HttpResponse:
    changes_only_with(incidents=[incident.pk])
    actor, zone = request.actor, request.clocks.zone(incident.jurisdiction_id)
    entries = list(incident.entries.select_related("struck_by", "unit"))
    runs = incident.assignments.select_related("unit", "destination")
    assignments = list(runs.order_by("dispatched_at", "id"))
    filters = EntryFilter(request.GET, entries)
    longest = START if request.GET.get("start") else None
    context = {
        "incident": incident,
        "address": reverse("history", args=[incident.number]),
        "query": request.GET,
        "day": timezone.localdate(incident.received_at, zone),
        "assignments": assignments,
        "timeline": timeline(incident, assignments, entries, zone, longest),
        "start_length": START,
        # A terminal is not told where other units are, here or in the API.
        "decisions": decisions(incident, entries) if actor.may(Right.READ) else [],
        "corrected": corrected_by(entries),
        "filters": filters,
        "entries": filters.matching(actor),
        "note_form": note_form,
    }
    if "Console-Seen" not in request.headers:
        faults = chain.verify(incident)
        tampered = any(not fault.missing_key for fault in faults)
        context |= {"faults": faults, "tampered": tampered, "checked_at": timezone.now()}
        context["unchecked"] = chain.unchecked(incident, entries)
    if incident.callback or incident.comments or incident.patient:
        log_access(actor, incident, request.path)
    return page(request, "history", context, ["summary", "history", "entries"], status)

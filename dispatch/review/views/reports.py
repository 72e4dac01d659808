"""The supervisor's reports, their files, and the records behind each figure."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.db.models import Max, Min
from django.http import Http404, HttpResponse
from django.utils import timezone

from dispatch.consoles.pages import ConsoleRequest, console, errors_of, page
from dispatch.exchange.downloads import download
from dispatch.incidents.models import Incident
from dispatch.region.roles import Right
from dispatch.review.first_unit import imported_calls
from dispatch.review.reports import tables
from dispatch.review.reports.behind import SELECTIONS, MeasuredRun, behind
from dispatch.review.reports.forms import ReportForm
from dispatch.review.reports.measures import MEASURES, PROCESSING
from dispatch.review.reports.scope import DIMENSIONS, JURISDICTION, NATURE, Scope
from dispatch.training.exercises import is_demo

PARTS = {"response-times": "Response times", "workload": "Unit workload", "aid": "Aid"}
USUAL_DAYS = 30
PAGE_SIZE = 100
MOST_EXPORTED = 20_000


@console(Right.SUPERVISE)
def reports(request: ConsoleRequest, part: str = "response-times") -> HttpResponse:
    if part not in (*PARTS, "records"):
        raise Http404
    if "Console-Seen" in request.headers:  # Only the banners are live: a report is too costly.
        return page(request, "reports/tables", {})
    form = _form(request, part)
    kept = {name: form.data[name] for name in ("first", "last", "simulated")}
    between_tabs = kept | {name: form.data.get(name, "") for name in ("jurisdiction", "nature")}
    context: dict[str, Any] = {
        "form": form,
        "title": PARTS.get(part),
        "part": part,
        "parts": PARTS,
        "kept": kept,
        "has_imported": imported_calls().exists(),
        "between_tabs": urlencode(between_tabs),
    }
    if not form.is_valid():
        return _refusal(request, context, errors_of(form))
    scope = form.scope(demo=is_demo())
    context |= {"scope": scope, "asked": form.cleaned_data}
    if part == "records":
        return _records(request, scope, context)

    file_format = request.GET.get("format")
    found = _tables(part, scope, form.cleaned_data, in_full=bool(file_format))
    if file_format:
        return _file(part, found, form, scope, file_format)
    return page(request, "reports/tables", {**context, "tables": found})


def _form(request: ConsoleRequest, part: str) -> ReportForm:
    """What the URL leaves out: the days up to the latest call, which may be an import's."""
    now = timezone.now()
    ends = Incident.objects.aggregate(Min("received_at"), Max("received_at")).values()
    first, last = (timezone.localdate(min(at or now, now)) for at in ends)
    usual = {
        "first": str(max(first, last - timedelta(days=USUAL_DAYS - 1))),
        "last": str(last),
        "simulated": "yes" if is_demo() else "no",
        "by": JURISDICTION.name,
        "measure": PROCESSING.name,
        "records": "counted",
        "page": "1",
    }
    form = ReportForm(usual | {name: value for name, value in request.GET.dict().items() if value})
    for each in (JURISDICTION, NATURE):
        choices = [(row.code, str(row)) for row in each.model.objects.all()]
        form.fields[each.name].widget = forms.Select(choices=[("", "All"), *choices])
    if part != "records":
        intervals = [(each.name, each.label) for each in tables.intervals()]
        form.fields["measure"] = forms.ChoiceField(label="Interval", choices=intervals)
    return form


def _refusal(request: ConsoleRequest, context: dict[str, Any], errors: list[str]) -> HttpResponse:
    return page(request, "reports/tables", {**context, "errors": errors}, status=400)


def _tables(part: str, scope: Scope, asked: dict[str, Any], *, in_full: bool) -> list[tables.Table]:
    if part == "workload":
        return tables.workload(scope)
    if part == "aid":
        return tables.aid(scope)
    detailed = tables.intervals() if in_full else [MEASURES[asked["measure"]]]
    return tables.response_times(scope, DIMENSIONS[asked["by"]], detailed)


def _file(
    part: str, found: Sequence[tables.Table], form: ReportForm, scope: Scope, file_format: str
) -> HttpResponse:
    """Each row says what it covers, so that it can be quoted alone."""
    first, last = form.cleaned_data["first"], form.cleaned_data["last"]
    narrowing = "; ".join(f"{each.label}: {group.code}" for each, group in scope.only.items())
    covers = (first, last, narrowing, scope.simulated)
    headings = ("Table", "Row", *found[0].headings[1:], "From", "Through", "Only", "With simulated")
    rows = (
        (table.title, row.label, *(cell.value for cell in row.cells), *covers)
        for table in found
        for row in table.rows
    )
    return download(f"{part} {first} to {last}", headings, rows, file_format)


def _records(request: ConsoleRequest, scope: Scope, context: dict[str, Any]) -> HttpResponse:
    asked = context["asked"]
    measure, selection = MEASURES[asked["measure"]], asked["records"]
    if file_format := request.GET.get("format"):
        count, rows = behind(scope, measure, selection, MOST_EXPORTED)
        if count > MOST_EXPORTED:
            why = f"A file holds {MOST_EXPORTED:,} records, not {count:,}. Shorten the period."
            return _refusal(request, context, [why])
        headings = (
            *("Incident", "Nature", "Jurisdiction", "Place", "Unit"),
            *("Start", "End", "Seconds", "Target (s)", "Outcome"),
        )
        name = f"{measure.label} {selection} {asked['first']} to {asked['last']}"
        return download(name, headings, (_line(request, row) for row in rows), file_format)
    skipped = (asked["page"] - 1) * PAGE_SIZE
    count, rows = behind(scope, measure, selection, PAGE_SIZE, skipped)
    context |= {
        "title": f"{measure.label}: {SELECTIONS[selection][0].lower()}",
        "measure": measure,
        "rows": rows,
        "count": count,
        "first": skipped + 1,
        "last": skipped + len(rows),
    }
    return page(request, "reports/records", context)


def _line(request: ConsoleRequest, record: MeasuredRun) -> tuple[object, ...]:
    incident = record.incident
    zone = request.clocks.zone(incident.jurisdiction_id)
    return (
        *(incident.number, incident.nature, incident.jurisdiction.code, incident.location),
        record.unit,
        *(at and at.astimezone(zone) for at in (record.started_at, record.ended_at)),
        *(record.seconds, record.target, record.outcome.label),
    )

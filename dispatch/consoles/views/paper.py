"""Typing in the calls that were worked on paper."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from dispatch.consoles import pages
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.exchange.downloads import download
from dispatch.exchange.log_sheets import HEADINGS, import_log_sheets
from dispatch.exchange.sheets.grid import MAX_BYTES
from dispatch.incidents.actions.calls.paper import enter_paper_call
from dispatch.incidents.forms import log_sheet
from dispatch.region.roles import Right
from dispatch.rules.errors import Refused

# Both tables, full, stay within the 1,000 fields that Django takes in one request.
MOST_TYPED_ROWS = 90


@console(Right.WORK)
def sheet(request: ConsoleRequest) -> HttpResponse:
    if file_format := request.GET.get("format"):
        return download("log-sheets", HEADINGS, [], file_format)
    upload = request.FILES.get("file")
    data = request.POST if request.method == "POST" and not upload else None
    head = log_sheet.HeadForm(data)
    runs, reports = (
        _rows(log_sheet.RunForm, "run", data),
        _rows(log_sheet.ReportForm, "report", data),
    )
    context: dict[str, Any] = {"head": head, "tables": [runs, reports]}
    status = 400 if data is not None else 200
    try:
        if upload:
            content = upload.read(MAX_BYTES + 1)
            context["said"] = import_log_sheets(request.actor, str(upload.name), content)
        elif all([head.is_valid(), runs.is_valid(), reports.is_valid()]):
            filled = ([row for row in each.cleaned_data if row] for each in (runs, reports))
            paper = log_sheet.paper_call(head.cleaned_data, *filled)
            incident = enter_paper_call(request.actor, paper)
            place = f"{incident.jurisdiction.name}. {incident.location_flag}".strip()
            messages.success(request, f"{incident} entered from paper, in {place}")
            return redirect("paper")
    except Refused as refusal:
        context["refusal"], status = str(refusal), pages.status_of(refusal)
    return page(request, "paper", context, status=status)


def _rows(form: type[forms.Form], prefix: str, data: Mapping[str, Any] | None) -> Any:
    most = MOST_TYPED_ROWS
    rows = forms.formset_factory(
        form, extra=log_sheet.PRINTED_ROWS, max_num=most, absolute_max=most, validate_max=True
    )
    return rows(data, prefix=prefix)

"""Log sheets in a file: a row for each unit or report, under the headings as printed.

A row with a sheet number, date or time received that differs from the row above starts a call.
"""

import unicodedata
from collections.abc import Mapping
from typing import Any

from django import forms
from django.db import transaction
from django.utils import timezone

from dispatch.exchange.calls.times import readings
from dispatch.exchange.problems import BadFile
from dispatch.exchange.sheets.reading import Sheet, SheetRow, read_sheet
from dispatch.incidents.actions.calls.paper import AlreadyEntered, enter_paper_call
from dispatch.incidents.forms.log_sheet import HeadForm, ReportForm, RunForm, paper_call
from dispatch.region.actors import Actor
from dispatch.rules.errors import Refused

MOST_CALLS = 500
HEADINGS = [
    str(field.label)
    for form in (HeadForm, RunForm, ReportForm)
    for field in form.base_fields.values()
]
_NAMES_A_CALL = ("Sheet number", "Date", "Time received", "Location and cross streets")
_NEEDED = ("Date", "Time received", "Location and cross streets", "Nature")


@transaction.atomic
def import_log_sheets(actor: Actor, name: str, content: bytes) -> list[str]:
    """All of them, or none. Returns a sentence for each call, and the notes on the file."""
    sheet = read_sheet(name, content, dict.fromkeys(HEADINGS, ()))
    if not sheet.errors and (missing := [h for h in _NEEDED if h not in sheet.columns]):
        sheet.error(f"These columns are missing: {', '.join(missing)}.")
    calls = _calls(sheet)
    if not sheet.errors and not 0 < len(calls) <= MOST_CALLS:
        sheet.error(f"A file holds from 1 to {MOST_CALLS} calls, and this has {len(calls):,}.")
    said = [] if sheet.errors else [_enter(actor, sheet, rows) for rows in calls]
    if sheet.errors:
        raise BadFile(sheet.errors)
    return [*said, *map(str, sheet.notes)]


def _calls(sheet: Sheet) -> list[list[SheetRow]]:
    """A sheet's rows need not be together, if each repeats its head."""
    calls: dict[tuple[str, ...], list[SheetRow]] = {}
    key: tuple[str, ...] = ()
    for row in sheet.records:
        own = tuple(_plain(row.cells.get(heading, "")).upper() for heading in _NAMES_A_CALL)
        pairs = zip(own, key, strict=False)
        if not key or any(cell and above and cell != above for cell, above in pairs):
            key = own
        calls.setdefault(key, []).append(row)
    return list(calls.values())


def _enter(actor: Actor, sheet: Sheet, rows: list[SheetRow]) -> str:
    faults = len(sheet.errors)
    first = SheetRow(rows[0].row, rows[0].cells | {"Date": _date(sheet, rows[0])})
    head = _cleaned(HeadForm, sheet, first)
    runs = [found for row in rows if (found := _cleaned(RunForm, sheet, row))]
    reports = [found for row in rows if (found := _cleaned(ReportForm, sheet, row))]
    if not head and len(sheet.errors) == faults:
        sheet.error("No call has begun: its date, time, location and nature are empty.", first.row)
    if len(sheet.errors) > faults:
        return ""
    try:
        incident = enter_paper_call(actor, paper_call(head, runs, reports))
    except AlreadyEntered as known:
        return f"Row {first.row}: {known}"
    except Refused as refusal:
        sheet.error(str(refusal), first.row)
        return ""
    return f"Row {first.row}: {incident}, {incident.jurisdiction.name}. {incident.location_flag}"


def _plain(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell).split())


def _date(sheet: Sheet, row: SheetRow) -> str:
    """Spreadsheets rewrite dates. One that can be read as two past days is refused."""
    text = row.cells["Date"]
    days = sorted({day for day in readings(text) if day})
    past = [day for day in days if (day - timezone.now().date()).days <= 1] or days
    if len(past) > 1:
        sheet.error(f'"{text}" may be {past[0]} or {past[1]}. Write it so.', row.row, "Date")
    return str(past[0]) if past else text.removesuffix(" 00:00:00")


def _cleaned(form_class: type[forms.Form], sheet: Sheet, row: SheetRow) -> Mapping[str, Any]:
    labels = {name: str(field.label) for name, field in form_class.base_fields.items()}
    data = {name: _plain(row.cells.get(label, "")) for name, label in labels.items()}
    if not any(data.values()):
        return {}
    form = form_class(data)
    for name, errors in form.errors.items():
        sheet.error(" ".join(map(str, errors)), row.row, labels[name])
    return form.cleaned_data

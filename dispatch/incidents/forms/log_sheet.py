"""The run-card book's log sheet, as it is typed in. Each label is a heading as printed."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

from django import forms
from django.utils import timezone

from dispatch.audit.lookup import by_code
from dispatch.incidents.actions.calls.entering import Call
from dispatch.incidents.actions.calls.paper import PaperCall, PaperReport, PaperRun
from dispatch.incidents.forms import fields
from dispatch.incidents.placing import Whereabouts, locate
from dispatch.incidents.record.entries import TEXT_LIMIT
from dispatch.plans.models import Nature
from dispatch.region.models import Channel, Jurisdiction, Zone
from dispatch.rules.clock_times import read_past_moment
from dispatch.rules.errors import NotUnderstood

PRINTED_ROWS, MOST_ROWS = 11, fields.MOST_UNITS
# A time this far before the one above it is of the next day. Any nearer, it is a slip.
NEXT_DAY = timedelta(hours=12)


class ClockField(forms.Field):
    """A time of day or, where that would not do, a whole date and time as text."""

    FORMATS = ("%H:%M:%S", "%H:%M", "%H%M", "%I:%M:%S %p", "%I:%M %p")

    def __init__(self, label: str, *, required: bool = False) -> None:
        widget = forms.TextInput({"size": 8, "aria-label": label, "maxlength": 40})
        super().__init__(label=label, required=required, widget=widget)

    def to_python(self, value: Any) -> time | str | None:
        text = " ".join(str(value or "").split())[:40]
        if text[4:5] == "-":
            return text
        errors = {"invalid": "Give a time such as 14:32."}
        field = forms.TimeField(input_formats=self.FORMATS, error_messages=errors)
        return field.to_python(text.zfill(4) if text.isdigit() else text)


class HeadForm(forms.Form):
    sheet = forms.CharField(label="Sheet number", max_length=40, required=False)
    date = forms.DateField(
        label="Date",
        input_formats=["%Y-%m-%d"],
        widget=forms.DateInput({"type": "date"}),
        error_messages={"invalid": "Give a date such as 2026-03-08."},
    )
    received = ClockField("Time received", required=True)
    taken_by = forms.CharField(label="Taken by", max_length=100, required=False)
    address = forms.CharField(label="Location and cross streets", max_length=200)
    area = forms.CharField(label="Jurisdiction and zone", max_length=100, required=False)
    nature = fields.CodeOf(Nature, label="Nature")
    channel = fields.CodeOf(Channel, label="Channel", required=False)
    caller = forms.CharField(label="Caller and callback number", max_length=300, required=False)
    said = forms.CharField(label="What the caller said", max_length=TEXT_LIMIT, required=False)
    command = forms.CharField(label="Command", max_length=100, required=False)

    def clean_area(self) -> tuple[Jurisdiction | None, Zone | None]:
        text = self.cleaned_data["area"]
        if named := Jurisdiction.objects.filter(name__iexact=text, retired=False).first():
            return named, None
        first, _, second = " ".join(text.replace(",", " ").replace("/", " ").split()).partition(" ")
        with fields.as_field_error():
            return (
                by_code(Jurisdiction, first) if first else None,
                by_code(Zone, second) if second else None,
            )


class RunForm(forms.Form):
    unit = fields.UnitField(label="Unit", widget=forms.TextInput({"size": 6, "aria-label": "Unit"}))
    dispatched_at = ClockField("Dispatched", required=True)
    responding_at = ClockField("Responding")
    on_scene_at = ClockField("On scene")
    transporting_at = ClockField("Transporting")
    at_destination_at = ClockField("At hospital")
    cleared_at = ClockField("Available")


class ReportForm(forms.Form):
    at = ClockField("Time", required=True)
    source = forms.CharField(
        label="From", max_length=40, required=False, widget=forms.TextInput({"aria-label": "From"})
    )
    text = forms.CharField(
        label="Reports, milestones, elapsed-time notices, disposition",
        max_length=TEXT_LIMIT,
        widget=forms.TextInput({"aria-label": "Report"}),
    )


Cleaned = Mapping[str, Any]


def paper_call(head: Cleaned, runs: list[Cleaned], reports: list[Cleaned]) -> PaperCall:
    """From the cleaned data of the three forms. Times are on the clock of the call's place."""
    jurisdiction, zone = head["area"]
    where = Whereabouts(address=head["address"], jurisdiction=jurisdiction, zone=zone)
    clock = locate(where).jurisdiction.policy.tzinfo
    received_at = _on(head["date"], head["received"], clock)

    def after(earlier: datetime, typed: time | str) -> datetime:
        wall = earlier.astimezone(clock).replace(tzinfo=None)
        past_midnight = isinstance(typed, time) and (
            wall - datetime.combine(wall.date(), typed) > NEXT_DAY
        )
        return _on(wall.date() + timedelta(days=past_midnight), typed, clock)

    def run_of(row: Cleaned) -> PaperRun:
        times, last = {}, received_at
        for name, typed in row.items():
            if name != "unit" and typed is not None:
                times[name] = last = after(last, typed)
        return PaperRun(row["unit"], times)

    caller = head["caller"]
    fits = len(caller) <= 40
    return PaperCall(
        Call(
            head["nature"],
            where,
            callback=caller if fits else "",
            comments=head["said"] if fits else f"{caller}. {head['said']}".strip(),
            received_at=received_at,
        ),
        runs=[run_of(row) for row in runs],
        reports=[PaperReport(after(received_at, r["at"]), r["source"], r["text"]) for r in reports],
        **{name: head[name] for name in ("sheet", "taken_by", "channel", "command")},
    )


def _on(day: date, typed: time | str, clock: tzinfo) -> datetime:
    if not 1900 < day.year < 9999:
        raise NotUnderstood("Give a date such as 2026-03-08.")
    text = typed if isinstance(typed, str) else f"{day} {typed}"
    return read_past_moment(text, clock, timezone.now())

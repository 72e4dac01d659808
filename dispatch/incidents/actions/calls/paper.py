"""A call that was worked on paper. It alerts nobody, and touches no unit's live status."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, tzinfo

from django.utils import timezone

from dispatch.incidents import advisory
from dispatch.incidents.actions.calls.entering import Call, call_times, new_incident
from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.incidents.placing import locate
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import new_entry, record_all
from dispatch.incidents.record.unsealed import note_new
from dispatch.incidents.steps.report_numbers import number_report
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.region.actors import Actor
from dispatch.region.models import Channel, Hospital, Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.notation import normal_code
from dispatch.rules.run_times import FIELDS, in_words
from dispatch.rules.statuses import UnitStatus


class AlreadyEntered(Conflict):
    """That sheet is on record."""


@dataclass(frozen=True)
class PaperRun:
    unit: Unit
    times: Mapping[str, datetime]
    destination: Hospital | None = None


@dataclass(frozen=True)
class PaperReport:
    """`text` is a status or a milestone if it is the code of one, and otherwise a note."""

    at: datetime
    source: str
    text: str


@dataclass(frozen=True)
class PaperCall:
    call: Call
    runs: Sequence[PaperRun] = ()
    reports: Sequence[PaperReport] = ()
    closed_at: datetime | None = None  # None: with the last time on the sheet.
    disposition: str = ""
    sheet: str | None = None  # Its number, which may be blank. None from a program.
    taken_by: str = ""
    channel: Channel | None = None
    command: str = ""


@action
def enter_paper_call(actor: Actor, paper: PaperCall) -> Incident:
    actor.require(Right.WORK)
    call, location = paper.call, locate(paper.call.where)
    if call.received_at is None:
        raise NotUnderstood("A paper call needs the time that it was received.")
    # A sheet is begun as the call is answered.
    received_at, answered_at = call_times(call, timezone.now(), call.received_at)
    zone = location.jurisdiction.policy.tzinfo
    closed_at = _closing(paper, answered_at, zone)
    key = f"{actor.name} {call.key}" if call.key else None
    if paper.sheet is not None:
        # Two positions may number their sheets alike, so the place is part of a sheet's name.
        day, _, clock = f"{received_at.astimezone(zone):%F %T}".partition(" ")
        key = f"paper {day} {normal_code(f'{paper.sheet or clock} {call.where.address}')}"[:300]
    if key:
        advisory.lock_text(key)
        if first := Incident.objects.filter(entry_key=key).first():
            raise AlreadyEntered(f"That sheet is already entered, as {first}. TIME corrects it.")

    incident = new_incident(call, location, received_at, answered_at, entered_at=answered_at)
    incident.entry_key, incident.channel, incident.awaiting_police = key, paper.channel, False
    incident.state, incident.closed_at = Incident.State.CLOSED, closed_at
    incident.disposition = paper.disposition
    incident.save(force_insert=True)
    runs = Assignment.objects.bulk_create(
        Assignment(
            incident=incident,
            unit=run.unit,
            station_id=run.unit.station_id,
            destination=run.destination,
            ending=Assignment.Ending.CLEARED,
            **run.times,
        )
        for run in paper.runs
    )
    note_new(runs)
    story = [*_run_entries(incident, actor, runs), *_report_entries(incident, actor, paper)]
    story.sort(key=lambda entry: entry.at)
    closed = f"{incident} closed{f': {paper.disposition}' if paper.disposition else ''}."
    ending = new_entry(incident, actor, Entry.Kind.CLOSED, closed, at=closed_at)
    record_all(incident, [_opening(incident, actor, paper), *story, ending])
    if runs:
        number_report(incident)
    return incident


def _closing(paper: PaperCall, answered_at: datetime, zone: tzinfo) -> datetime:
    """When it closed. Any time that is out of order is refused, with the one that it precedes."""

    def in_order(who: str, *named: tuple[str, datetime | None]) -> datetime:
        last = ("the call", answered_at)
        for what, at in named:
            if at and at > timezone.now():
                raise NotUnderstood(f"{who}{what} at {shown(at)}, which is in the future.")
            if at and at < last[1]:
                before = f"before {last[0]} at {shown(last[1])}"
                raise NotUnderstood(f"{who}{what} at {shown(at)}, which is {before}.")
            last = (what, at) if at else last
        return last[1]

    def shown(at: datetime) -> str:
        return f"{at.astimezone(zone):%Y-%m-%d %H:%M:%S}"

    ends, back = [answered_at], dict[Unit, datetime]()
    if undispatched := [run for run in paper.runs if "dispatched_at" not in run.times]:
        raise NotUnderstood(f"{undispatched[0].unit} has no time of dispatch.")
    for run in sorted(paper.runs, key=lambda run: run.times["dispatched_at"]):
        times = [(in_words(field), run.times.get(field)) for field in FIELDS.values()]
        # A unit may stage before or after it arrives.
        staged = [times[0], times[1], times.pop(2), times[-1]]
        earlier = ("its earlier run ended", back.get(run.unit))
        back[run.unit] = max(in_order(f"{run.unit} ", earlier, *each) for each in (times, staged))
        ends.append(back[run.unit])
    ends += [in_order("", ("A report is", report.at)) for report in paper.reports]
    return in_order("", ("its last event", max(ends)), ("The call closed", paper.closed_at))


def _opening(incident: Incident, actor: Actor, paper: PaperCall) -> Entry:
    place = f"{incident.location}, {incident.jurisdiction.name}"
    text = f"Entered from paper: {incident.nature} at {place}."
    facts = {"Sheet": paper.sheet, "Taken by": paper.taken_by, "Command": paper.command}
    text += "".join(f" {name}: {value}." for name, value in facts.items() if value)
    return new_entry(
        incident,
        actor,
        Entry.Kind.ENTERED,
        text,
        at=incident.received_at,
        code=incident.nature.code,
        personal=paper.call.personal,
    )


def _run_entries(incident: Incident, actor: Actor, runs: Sequence[Assignment]) -> Iterator[Entry]:
    for run in runs:
        for field, at in run.times.items():
            if at is None:
                continue
            entry = new_entry(
                incident, actor, Entry.Kind.UNIT_STATUS, f"{run.unit} {in_words(field)}.", at=at
            )
            if field == "dispatched_at":
                entry.kind, entry.data = Entry.Kind.DISPATCH, {"units": [run.unit.code]}
            elif field == "cleared_at":
                entry.unit, entry.code = run.unit, UnitStatus.ON_RADIO.value
            else:
                entry.unit, entry.code = run.unit, field.removesuffix("_at")
                entry.data = {"assignment": run.pk}
            yield entry


def _report_entries(incident: Incident, actor: Actor, paper: PaperCall) -> Iterator[Entry]:
    units = {run.unit.code: run.unit for run in paper.runs}
    for report in paper.reports:
        source = f"{report.source}: " if report.source else ""
        entry = new_entry(incident, actor, Entry.Kind.NOTE, source + report.text, at=report.at)
        entry.unit = units.get(normal_code(report.source))
        if term := _term(incident, report.text):
            entry.code, entry.text = term.code, f"{source}{term.name} ({term.code})."
            if isinstance(term, Milestone):
                entry.kind, entry.milestone = Entry.Kind.MILESTONE, term
            else:
                entry.kind, entry.status = Entry.Kind.STATUS, term
        yield entry


def _term(incident: Incident, text: str) -> Milestone | IncidentStatus | None:
    """A code that both have is left as a note."""
    found: list[Milestone | IncidentStatus] = []
    for table in (Milestone, IncidentStatus):
        with suppress(NotUnderstood):
            found.append(table.named(text[:40], incident.jurisdiction))
    return found[0] if len(found) == 1 else None

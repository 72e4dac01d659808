"""One import of calls: read the file, settle what it leaves open, and store the calls."""

from contextlib import closing
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError

from dispatch.audit.editing import Source, editing
from dispatch.exchange.calls.assembling import Assembler, PastCall
from dispatch.exchange.calls.bulk import taking_turns
from dispatch.exchange.calls.date_order import DateOrder
from dispatch.exchange.calls.locating import Locator
from dispatch.exchange.calls.mapping import has_local_times, recognised
from dispatch.exchange.calls.names import Names, home_jurisdiction
from dispatch.exchange.calls.outcome import CallsReport
from dispatch.exchange.calls.reading import Reader
from dispatch.exchange.calls.spool import Spool
from dispatch.exchange.calls.storing import Store
from dispatch.exchange.imports.job import Job, Question
from dispatch.exchange.problems import BadFile, Remark
from dispatch.exchange.sources.opening import opened
from dispatch.region.models import Jurisdiction
from dispatch.region.models.jurisdictions import validate_timezone
from dispatch.region.roles import Right
from dispatch.rules.errors import Forbidden, NotUnderstood

BATCH = 2000
MOST_LISTED = 12
_ORDER_WORDS = {"mdy": "the month", "dmy": "the day", "ymd": "the year"}
_USUAL_ZONES = (
    *("UTC", "America/New_York", "America/Chicago", "America/Denver", "America/Phoenix"),
    *("America/Los_Angeles", "America/Anchorage", "Pacific/Honolulu"),
)


def load(job: Job) -> CallsReport:
    """All or nothing, except that bad rows are skipped and named: every export has some."""
    if job.user and not job.user.may(Right.ADMINISTER):
        raise Forbidden("Only an administrator may import past calls.")
    report = CallsReport(job.dry_run, file=job.name)
    try:
        if job.answer("timezone"):
            validate_timezone(job.answer("timezone"))
        with (
            closing(Spool()) as spool,
            editing(Source.IMPORT, job.user, job.reason or f"Calls imported from {job.name}"),
        ):
            _load(job, spool, report)
    except ValidationError as error:
        raise NotUnderstood(error.messages[0]) from None
    return report


def _load(job: Job, spool: Spool, report: CallsReport) -> None:
    dates = DateOrder()
    with opened(job, recognised, report.note) as source:
        reader = Reader(job, source, report)
        locator = Locator(job, reader.mapping, report, source.is_layer)
        total = spool.fill(reader.keyed(dates, locator))
    if order := dates.settle(job):
        report.note(f"Dates are read with {_ORDER_WORDS[order]} first.")
    locator.settle()

    with taking_turns():
        named = job.answer("jurisdiction") or job.choices.values.get("jurisdiction", "")
        home = home_jurisdiction(named, job.answer("timezone"))
        zone = _zone(job, home, has_local_times(reader.mapping), report)
        if named or not locator.is_elsewhere:
            unless = "" if named else ", unless another's boundary holds them"
            report.note(f"Calls belong to {home}{unless}.")
        names = Names(home, job.choices.natures, zone.key)
        assembler = Assembler(reader.mapping, order or "mdy", zone, report, locator)
        store = Store(job, names, home, not named, zone, report)
        batch: list[PastCall] = []
        done = 0
        for key, rows in spool.by_id():
            for call in assembler.calls(key, rows):
                batch.append(call)
                report.days.add(call.began_at.astimezone(zone).date())
            done += len(rows)
            if len(batch) >= BATCH:
                job.progress("Loading", done, total)
                store.add(batch)
                batch.clear()
        job.progress("Loading", done, total)
        store.add(batch)
        if not report.days:
            faults = [remark for remark in report.notes if remark.row][:10]
            raise BadFile(faults or [Remark(report.file, "The file holds no calls.")])
        store.finish()
    _note_names(names, report)


def _zone(job: Job, home: Jurisdiction, matters: bool, report: CallsReport) -> ZoneInfo:
    own, given = home.policy.timezone, job.answer("timezone")
    if matters and job.asks:  # The command line has the note below.
        zones = {name: name.replace("_", " ") for name in (own, given or own, *_USUAL_ZONES)}
        text = "The file does not say which time zone its times are in. Which is it?"
        given = job.ask(Question("timezone", text, zones, own))
    hint = "" if given or job.asks else " If that is wrong, use --timezone."
    report.note(f"Times with no offset are read in {given or own}.{hint}")
    return ZoneInfo(given or own)


def _note_names(names: Names, report: CallsReport) -> None:
    for what, found in (
        ("Natures kept as historical, never to be dispatched", names.new_natures),
        ("Units kept as historical, never to be dispatched", names.new_units),
        ("Described as one of your natures, which --nature would read them as", names.namesakes),
    ):
        if found:
            more = f" and {len(found) - MOST_LISTED} more" if len(found) > MOST_LISTED else ""
            report.note(f"{what}: {', '.join(sorted(found)[:MOST_LISTED])}{more}.")

"""Importing another system's calls as closed incidents. See docs/supervisor/call-history.md."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from tqdm import tqdm

from dispatch.audit.editing import Source as EditSource
from dispatch.audit.editing import editing
from dispatch.exchange.calls.assembling import Assembler, PastCall
from dispatch.exchange.calls.date_order import Ask, DateOrder
from dispatch.exchange.calls.mapping import Columns, check, describe, map_columns, recognised
from dispatch.exchange.calls.names import Names, home_jurisdiction
from dispatch.exchange.calls.outcome import CallsReport
from dispatch.exchange.calls.spool import Spool
from dispatch.exchange.calls.storing import Store
from dispatch.exchange.calls.vocabulary import STEPS
from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import BadFile, Remark, Unreadable
from dispatch.exchange.sources.opening import opened
from dispatch.exchange.sources.table import Row, Source, cleaned
from dispatch.region.models.jurisdictions import validate_timezone
from dispatch.rules.errors import NotUnderstood

BATCH = 2000
MOST_LISTED = 12
_ORDER_WORDS = {"mdy": "the month", "dmy": "the day", "ymd": "the year"}


@dataclass(frozen=True)
class Options:
    timezone: str = ""
    jurisdiction: str = ""
    date_order: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)  # by field
    natures: Mapping[str, str] = field(default_factory=dict)  # our code, by the file's words
    dry_run: bool = False
    progress: bool = False
    ask: Ask | None = None
    show: Callable[[str], None] = lambda line: None


def import_calls(path: Path, options: Options | None = None) -> CallsReport:
    """All or nothing, except that bad rows are skipped and named: every export has some."""
    options = options or Options()
    report = CallsReport(options.dry_run, file=path.name)
    try:
        if options.timezone:
            validate_timezone(options.timezone)
        with closing(Spool()) as spool:
            dates = DateOrder()
            with opened(Job(path), recognised, report.note) as source:
                mapping = map_columns(source.columns, options.columns)
                for line in describe(mapping, source.columns):
                    options.show(line)
                check(mapping)
                total = spool.fill(_keyed(source, mapping, dates, options, report))
            if order := options.date_order or dates.settle(options.ask):
                report.note(f"Dates are read with {_ORDER_WORDS[order]} first.")
            with editing(EditSource.IMPORT, reason=f"Calls imported from {path.name}"):
                _load(spool, total, mapping, order or "mdy", options, report)
    except ValidationError as error:
        raise NotUnderstood(error.messages[0]) from None
    except Unreadable as cause:
        raise BadFile([Remark(path.name, str(cause), cause.row)]) from None
    return report


def _keyed(
    source: Source, mapping: Columns, dates: DateOrder, options: Options, report: CallsReport
) -> Iterator[tuple[str, Row]]:
    """Each row under its id, with only the cells that will be read."""
    used = {column.position for each in mapping.values() for column in each}
    dated = [column.position for name in ("date", *STEPS) for column in mapping.get(name, ())]
    width, kept = len(source.header), range(max(used) + 1)
    quiet = not options.progress
    with tqdm(desc="Reading", total=source.size, unit="B", unit_scale=True, disable=quiet) as bar:
        for number, row in source.rows:
            if not number % BATCH:
                bar.update(source.position() - bar.n)
            if "".join(row[width:]).strip():
                report.skip(number, f"It has {len(row)} cells and the header has {width}.")
                continue
            cells = [cleaned(row[at]) if at in used and at < len(row) else "" for at in kept]
            parts = [cells[column.position] for column in mapping["id"]]
            key = "-".join(map(_unformatted, filter(None, parts))).upper()
            if not parts[-1]:
                report.skip(number, "It has no id.")
            elif re.fullmatch(r"\d[.,]\d+E\+\d+", key):
                report.skip(number, f'A spreadsheet has rounded its id to "{key}".')
            else:
                for at in dated:
                    dates.see(cells[at], number)
                yield key, (number, cells)
        bar.update(source.size - bar.n)


def _unformatted(text: str) -> str:
    """An id that a spreadsheet took for a number, without its separators or decimals."""
    number = re.fullmatch(r"(\d{1,3}(?:[,.\s]\d{3})+|\d+)(?:[.,]00?)?", text)
    return re.sub(r"\D", "", number[1]) if number else text


@transaction.atomic
def _load(
    spool: Spool, total: int, mapping: Columns, order: str, options: Options, report: CallsReport
) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL alarmroom.quiet = on")
        # One import at a time, so that each sees the calls that the other added.
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('import calls'))")
    home = home_jurisdiction(options.jurisdiction, options.timezone)
    zone = ZoneInfo(options.timezone or home.policy.timezone)
    hint = "" if options.timezone else " If that is wrong, use --timezone."
    report.note(f"Times with no offset are read in {zone.key}.{hint}")
    unless = "" if options.jurisdiction else ", unless another's boundary holds them"
    report.note(f"Calls belong to {home}{unless}.")

    names = Names(home, options.natures)
    assembler = Assembler(mapping, order, zone, report)
    store = Store(names, home, not options.jurisdiction, report)
    batch: list[PastCall] = []
    with tqdm(desc="Loading", total=total, unit=" rows", disable=not options.progress) as bar:
        for key, rows in spool.by_id():
            for call in assembler.calls(key, rows):
                batch.append(call)
                report.days.add(call.began_at.astimezone(zone).date())
            if len(batch) >= BATCH:
                store.add(batch)
                batch.clear()
            bar.update(len(rows))
        store.add(batch)
    if not report.days:
        faults = [remark for remark in report.notes if remark.row][:10]
        raise BadFile(faults or [Remark(report.file, "The file holds no calls.")])

    for kind, new in (("Natures", names.new_natures), ("Units", names.new_units)):
        if new:
            more = f" and {len(new) - MOST_LISTED} more" if len(new) > MOST_LISTED else ""
            listed = ", ".join(sorted(new)[:MOST_LISTED])
            report.note(f"{kind} kept as historical, never to be dispatched: {listed}{more}.")
    transaction.set_rollback(options.dry_run)

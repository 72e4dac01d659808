"""A file's rows under their calls' ids, with only the cells that will be read."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from dispatch.exchange.calls import showing
from dispatch.exchange.calls.companions import date_parts, nature_code
from dispatch.exchange.calls.date_order import DateOrder
from dispatch.exchange.calls.locating import Locator
from dispatch.exchange.calls.mapping import check, map_columns
from dispatch.exchange.calls.outcome import CallsReport
from dispatch.exchange.calls.vocabulary import FIELDS, STEPS
from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sources.mapping import PROGRESS_EVERY, require_known
from dispatch.exchange.sources.table import Column, Row, Source, cleaned
from dispatch.rules.errors import NotUnderstood

MOST_ROWS = 10_000_000
MOST_GIGABYTES = 4
Derive = Callable[[Sequence[str]], str]


class Reader:
    """A set value, or a date that is spread over columns, is given a column of its own."""

    def __init__(self, job: Job, source: Source, report: CallsReport) -> None:
        self._job, self._source, self._report = job, source, report
        if job.path.stat().st_size > MOST_GIGABYTES * 10**9:
            raise Unreadable(f"The file is over {MOST_GIGABYTES} GB. Export a year at a time.")
        job.findings.headings = [column.heading for column in source.columns if column.heading]
        require_known(job.choices.values, (*FIELDS, "jurisdiction"))
        values = {name: value for name, value in job.choices.values.items() if name in FIELDS}
        if "id" in values:
            raise NotUnderstood("Every call needs an id of its own, so it cannot be set.")
        told = {**job.choices.columns, **dict.fromkeys(values, "")}
        self.mapping = mapping = map_columns(source.columns, told)
        guessed = not told.keys() & {"nature", "nature_code"}
        if guessed and (code := nature_code(source.columns, mapping)):
            mapping["nature_code"] = [code]
        showing.show(job, mapping, source.columns)

        self._used = {column.position for each in mapping.values() for column in each}
        self._kept = max(self._used, default=0) + 1
        self._derived: list[Derive] = []
        for name, value in values.items():
            mapping[name] = [self._column(name, [value], partial(_always, value))]
        for name in mapping.keys() & {"date", *STEPS}:
            mapping[name] = self._with_whole_date(mapping[name])
        check(mapping)

    def _column(self, heading: str, sample: list[str], derive: Derive) -> Column:
        self._derived.append(derive)
        return Column(self._kept + len(self._derived) - 1, heading, sample)

    def _with_whole_date(self, columns: list[Column]) -> list[Column]:
        parts = date_parts(columns)
        if not parts and len(columns) > 2 and all(_is_part(column) for column in columns[:3]):
            parts = columns[:3]  # In the order that the sender named them.
        if not parts:
            return columns
        sample = [_date(each) for each in zip(*(part.sample for part in parts), strict=False)]
        heading = " + ".join(part.heading for part in parts)
        whole = self._column(heading, sample, lambda row: _date([row[p.position] for p in parts]))
        return [whole, *(column for column in columns if column not in parts)]

    def keyed(self, dates: DateOrder, locator: Locator) -> Iterator[tuple[str, Row]]:
        source, report, used = self._source, self._report, self._used
        dated = [c.position for name in ("date", *STEPS) for c in self.mapping.get(name, ())]
        width, kept = len(source.header), range(self._kept)
        for count, (number, row) in enumerate(source.rows):
            if not count % PROGRESS_EVERY:
                self._job.progress("Reading", source.position(), source.size)
            if count >= MOST_ROWS:
                raise Unreadable(f"The file has over {MOST_ROWS:,} rows. Export a year at a time.")
            if "".join(row[width:]).strip():
                report.skip(number, f"It has {len(row)} cells and the header has {width}.")
                continue
            cells = [cleaned(row[at]) if at in used and at < len(row) else "" for at in kept]
            cells += [derive(cells) for derive in self._derived]
            parts = [cells[column.position] for column in self.mapping["id"]]
            key = "-".join(map(_unformatted, filter(None, parts))).upper()
            if not parts[-1]:
                report.skip(number, "It has no id.")
            elif re.fullmatch(r"\d[.,]\d+E\+\d+", key):
                report.skip(number, f'A spreadsheet has rounded its id to "{key}".')
            else:
                for at in dated:
                    dates.see(cells[at], number)
                locator.see(cells)
                yield key, (number, cells)


def _always(value: str, row: Sequence[str]) -> str:
    return value


def _is_part(column: Column) -> bool:
    return column.mostly(lambda cell: re.fullmatch(r"\d{1,4}|[A-Za-z]{3,9}", cell))


def _date(parts: Sequence[str]) -> str:
    return "/".join(map(_unformatted, parts)) if any(parts) else ""


def _unformatted(text: str) -> str:
    """What a spreadsheet took for a number, without its separators or decimals."""
    number = re.fullmatch(r"(\d{1,3}(?:[,.\s]\d{3})+|\d+)(?:[.,]00?)?", text)
    return re.sub(r"\D", "", number[1]) if number else text

"""From the rows that share an id to calls with their units' runs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from django.utils import timezone

from dispatch.exchange.calls import times
from dispatch.exchange.calls.daylight import Times, instants
from dispatch.exchange.calls.locating import Locator
from dispatch.exchange.calls.mapping import Columns
from dispatch.exchange.calls.outcome import CallsReport
from dispatch.exchange.calls.sameness import Place, is_across_town, same_address, same_place
from dispatch.exchange.calls.vocabulary import OPENING, RUN, STEPS
from dispatch.exchange.sources.table import Row
from dispatch.geo.shapes import Point
from dispatch.rules.errors import NotUnderstood

DAY = timedelta(days=1)
# A time of day may be this much before the step that it follows, as when the clocks go back.
SLACK = timedelta(hours=2)
# Units that are sent together may each be given a time of receipt, and these differ a little.
TOGETHER = timedelta(minutes=10)


class Run(NamedTuple):
    unit: str  # blank if the file does not say
    times: Times  # as in `RUN`


@dataclass
class PastCall:
    id: str
    began_at: datetime  # when it was received or, failing that, its earliest time
    opening: Times  # as in `OPENING`
    closed_at: datetime | None
    runs: list[Run]
    nature: str
    address: str
    disposition: str
    point: Point | None
    nature_code: str = ""
    is_foreign: bool = False  # another region's, so its units are not ours of the same names


class _Line(NamedTuple):
    number: int
    cells: list[str]
    day: date | None
    times: dict[str, datetime]
    point: Point | None


class Assembler:
    def __init__(
        self, mapping: Columns, order: str, zone: tzinfo, report: CallsReport, locator: Locator
    ) -> None:
        self._locator = locator
        self._mapping, self._order, self._zone, self._report = mapping, order, zone, report
        self._steps = [step for step in STEPS if step in mapping]
        self._in_utc = {step for step in self._steps if any(c.is_utc for c in mapping[step])}
        self._last_day = (timezone.now() + DAY).date()

    def calls(self, key: str, rows: Sequence[Row]) -> Iterator[PastCall]:
        """Usually one. Rows of another day, place or nature are calls with the same number."""
        groups: list[tuple[datetime | None, list[_Line]]] = []
        for line in map(self._line, rows):
            midnight = datetime.combine(line.day, time.min) if line.day else None
            at = line.times.get("received", midnight)
            at = at.replace(tzinfo=None) if at else None
            for index, (began, lines) in enumerate(groups):
                apart = abs(at - began) if at and began else timedelta()
                if apart <= DAY and not self._is_another(lines[0], line, apart):
                    groups[index] = (began or at, lines)
                    lines.append(line)
                    break
            else:
                groups.append((at, [line]))
        for _, lines in groups:
            if not any(line.times or line.day for line in lines):
                self._skip(lines, "It has no time.")
                continue
            call = self._call(key, lines)
            whose = self._locator.whose(key, call.point)
            if whose == "skip":
                self._skip(lines, "It is far from the region.")
                continue
            call.is_foreign = whose != "ours"
            self._report.far += call.is_foreign
            yield call

    def _skip(self, lines: list[_Line], cause: str) -> None:
        for line in lines:
            self._report.skip(line.number, cause)

    def _is_another(self, first: _Line, line: _Line, apart: timedelta) -> bool:
        places = [Place(self._text(each, "address"), each.point) for each in (first, line)]
        if apart <= TOGETHER and "unit" in self._mapping:
            # A call's nature may change between its units' rows, and its place be put right.
            return not same_address(*places) and is_across_town(*places)
        natures = {self._text(each, "nature").upper() for each in (first, line)} - {""}
        return len(natures) > 1 or same_place(*places) is False

    def _call(self, key: str, lines: list[_Line]) -> PastCall:
        def recorded(step: str) -> list[datetime]:
            found = [line.times[step] for line in lines if step in line.times]
            return sorted(found, key=lambda at: at if at.tzinfo else at.replace(tzinfo=self._zone))

        def first(field: str) -> str:
            return next(filter(None, (self._text(line, field) for line in lines)), "")

        runs = list(dict.fromkeys(run for line in lines for run in self._runs(line)))
        opening, run_times, closed_at = instants(
            [next(iter(recorded(step)), None) for step in OPENING],
            [run.times for run in runs],
            next(reversed(recorded("closed") or recorded("cleared")), None),
            self._zone,
        )
        if not recorded("closed"):
            closed_at = max(filter(None, (each[-1] for each in run_times)), default=closed_at)
        known = [at for each in (opening, *run_times, [closed_at]) for at in each if at]
        days = (datetime.combine(line.day, time.min, self._zone) for line in lines if line.day)
        return PastCall(
            id=key,
            began_at=opening[0] or min(known or days),
            opening=opening,
            closed_at=closed_at,
            runs=[Run(run.unit, each) for run, each in zip(runs, run_times, strict=True)],
            nature=first("nature"),
            address=first("address"),
            disposition=first("disposition"),
            point=next(filter(None, (line.point for line in lines)), None),
            nature_code=first("nature_code"),
        )

    def _runs(self, line: _Line) -> Iterator[Run]:
        units = [unit.strip() for unit in re.split("[,;|]", self._text(line, "unit"))]
        units = list(filter(None, units))
        run = tuple(line.times.get(step) for step in RUN)
        if len(units) == 1:
            yield Run(units[0], run)
            return
        # With a list of units, nothing says whose times these are.
        yield from (Run(unit, (None,) * len(RUN)) for unit in units)
        if any(run[:-1]):
            yield Run("", run)

    def _line(self, row: Row) -> _Line:
        line = _Line(*row, self._written(row, "date").day, {}, self._locator.point(row))
        written = {step: self._written(row, step) for step in self._steps}
        day = line.day or next((each.day for each in written.values() if each.day), None)
        previous = None
        for step, (own_day, clock) in written.items():
            if not day or not (own_day or clock):
                continue
            if not clock and len(self._mapping[step]) > 1:
                continue  # Its date is there, and its time is not.
            at = datetime.combine(own_day or day, clock or time.min)
            if previous and not own_day:
                at += DAY * -((at.replace(tzinfo=None) - previous + SLACK) // DAY)
            previous = at.replace(tzinfo=None)
            in_utc = step in self._in_utc and not at.tzinfo
            line.times[step] = at.replace(tzinfo=UTC) if in_utc else at
        return line if line.times else line._replace(day=day)

    def _written(self, row: Row, field: str) -> times.Written:
        """Of several columns, the first that has a date gives it, and the last the time of day."""
        (number, cells), day, clock = row, None, None
        columns = self._mapping.get(field, [])
        for column in columns:
            if text := cells[column.position]:
                try:
                    written = times.read(text, self._order)
                    if written.day and written.day > self._last_day:
                        raise NotUnderstood(f'"{text[:40]}" is in the future.')
                except NotUnderstood as fault:
                    self._report.leave_blank(number, column.heading, str(fault))
                    return times.Written()
                day = day or written.day
                if column is columns[-1] or written.clock != time.min:
                    clock = written.clock or clock
        return times.Written(day, clock)

    def _text(self, line: _Line, field: str) -> str:
        cells = (line.cells[column.position] for column in self._mapping.get(field, ()))
        return " ".join(" ".join(cells).split())

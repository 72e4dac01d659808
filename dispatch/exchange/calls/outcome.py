"""What an import of calls did, or would do."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from dispatch.exchange.problems import Remark
from dispatch.exchange.report import Report

MOST_NAMED = 20
COMPARISON = "/first-unit-comparison/"


@dataclass
class CallsReport(Report):
    file: str = ""
    calls: int = 0
    responses: int = 0
    known: int = 0
    differing: int = 0  # of the known
    replaced: int = 0
    far: int = 0
    skipped: int = 0
    unread: int = 0
    days: set[date] = field(default_factory=set)
    _named: Counter[str] = field(default_factory=Counter)

    def note(self, text: str) -> None:
        self.notes.append(Remark(self.file, text))

    def skip(self, row: int, cause: str) -> None:
        self.skipped += 1
        self._name(Remark(self.file, f"{cause} The row is skipped.", row))

    def leave_blank(self, row: int, column: str, cause: str) -> None:
        self.unread += 1
        self._name(Remark(self.file, f"{cause} It is left blank.", row, column))

    def _name(self, remark: Remark) -> None:
        self._named[remark.column] += 1
        if self._named[remark.column] <= MOST_NAMED:
            self.notes.append(remark)
        elif self._named[remark.column] == MOST_NAMED + 1:
            self.notes.append(
                Remark(self.file, "Further faults are only counted.", None, remark.column)
            )

    def lines(self, *, in_full: bool) -> Iterator[str]:
        if self.calls > self.far and not self.dry_run:
            yield (
                "To see how often your plans pick the unit that really went first, open Reports,"
                f" then First-unit comparison ({COMPARISON})."
            )
        yield from super().lines(in_full=in_full)

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr((self.notes, self.summary)).encode()).hexdigest()

    @property
    def summary(self) -> list[str]:
        period = [f"The calls run from {min(self.days)} to {max(self.days)}."] if self.days else []
        far = f"far from the region, and kept apart: {self.far}"
        differing = f"here with other values: {self.differing}; replaced: {self.replaced}"
        return [
            *period,
            *[far] * bool(self.far),
            *[differing] * bool(self.differing),
            f"calls: {self.calls} added, {self.known} already here; "
            f"unit responses: {self.responses} added; "
            f"rows skipped: {self.skipped}; cells left blank: {self.unread}",
        ]

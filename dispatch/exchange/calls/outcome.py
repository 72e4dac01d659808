"""What an import of calls did, or would do."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from dispatch.exchange.problems import Remark
from dispatch.exchange.report import Report

MOST_NAMED = 20


@dataclass
class CallsReport(Report):
    file: str = ""
    calls: int = 0
    responses: int = 0
    known: int = 0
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

    @property
    def summary(self) -> list[str]:
        period = [f"The calls run from {min(self.days)} to {max(self.days)}."] if self.days else []
        return [
            *period,
            f"calls: {self.calls} added, {self.known} already here; "
            f"unit responses: {self.responses} added; "
            f"rows skipped: {self.skipped}; cells left blank: {self.unread}",
        ]

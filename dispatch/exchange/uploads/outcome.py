"""What a check found, in a form that a worker can store and a page can show."""

import math
import re
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from dispatch.exchange.imports.job import Findings, Mapped, Question
from dispatch.exchange.problems import Remark
from dispatch.exchange.report import Difference, Report
from dispatch.exchange.sheets.reading import simplified

MOST_LISTED = 1000
# A later sentence that names a flag. The page has a control in its place.
_FLAG_HINT = re.compile(
    r"(?<=[.?]) (?:Name|Use|Give|If|To|Say)\b[^.]{0,200} --[a-z].*?(?:\.(?= |$)|$)"
)


@dataclass
class Outcome:
    findings: Findings = field(default_factory=Findings)
    errors: list[Remark] = field(default_factory=list)
    error_count: int = 0
    refusal: str = ""  # of the file as a whole
    # The rest is there only if the file could be imported.
    fingerprint: str = ""
    summary: list[str] = field(default_factory=list)
    unchanged: dict[str, int] = field(default_factory=dict)
    differences: list[Difference] = field(default_factory=list)
    difference_count: int = 0
    notes: list[Remark] = field(default_factory=list)
    note_count: int = 0
    draft: str = ""

    @classmethod
    def of(cls, findings: Findings, report: Report) -> Self:
        notes = [note for note in report.notes if not note.is_secret]
        return cls(
            findings,
            fingerprint=report.fingerprint,
            summary=report.summary,
            unchanged=report.unchanged,
            differences=report.differences[:MOST_LISTED],
            difference_count=len(report.differences),
            notes=notes[:MOST_LISTED],
            note_count=len(notes),
            draft=report.draft,
        )

    @classmethod
    def of_errors(cls, findings: Findings, errors: list[Remark]) -> Self:
        return cls(findings, errors[:MOST_LISTED], len(errors))

    def stored(self) -> dict[str, Any]:
        stored = asdict(self)
        for each in (*stored["errors"], *stored["notes"]):
            each["text"] = _FLAG_HINT.sub("", each["text"])
        stored["findings"]["warnings"] = [_FLAG_HINT.sub("", w) for w in self.findings.warnings]
        # PostgreSQL would sort the keys of these.
        for each in stored["differences"]:
            each["fields"] = list(each["fields"].items())
        for each in stored["findings"]["questions"]:
            each["options"] = list(each["options"].items())
        return {name: _storable(value) for name, value in stored.items()}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        if not stored:
            return cls()
        outcome, found = cls(**stored), stored["findings"]
        outcome.errors = [Remark(**each) for each in stored["errors"]]
        outcome.notes = [Remark(**each) for each in stored["notes"]]
        outcome.differences = [
            Difference(**each | {"fields": dict(each["fields"])}) for each in stored["differences"]
        ]
        outcome.findings = Findings(**found)
        outcome.findings.mapping = [Mapped(*each) for each in found["mapping"]]
        outcome.findings.questions = [
            Question(**each | {"options": dict(each["options"])}) for each in found["questions"]
        ]
        return outcome

    @property
    def is_beyond_mending(self) -> bool:
        """Whether the fault is in the file itself, where no other way to read it could help."""
        found = self.findings
        if not self.errors or found.questions or found.unused or found.warnings:
            return False
        if any(
            simplified(each.column) not in ("", simplified(each.field)) for each in found.mapping
        ):
            return False  # That column was a guess.
        read = {*found.headings, *(each.field for each in found.mapping if each.column)}
        return not found.headings or all(each.row and each.column in read for each in self.errors)


def _storable(value: Any) -> Any:
    """Without what a file can hold and PostgreSQL's JSON cannot."""
    match value:
        case str():
            return value.replace("\x00", "").encode(errors="replace").decode()
        case float() if not math.isfinite(value):
            return None
        case list() | tuple():
            return [_storable(each) for each in value]
        case dict():
            return {name: _storable(each) for name, each in value.items()}
    return value

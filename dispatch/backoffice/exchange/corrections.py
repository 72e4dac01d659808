"""The form in which a sender corrects how a file is read, and answers its questions."""

from dataclasses import asdict
from typing import Any, NamedTuple

from django.http import QueryDict

from dispatch.exchange.imports.job import Choices, Findings, Mapped, Question
from dispatch.rules.errors import NotUnderstood

CRS = Question("crs", "The projection, if the file does not say, such as EPSG:2223")
FOR_CALLS = (
    Question("timezone", "The time zone of times with no offset, such as America/Chicago or UTC"),
    Question("jurisdiction", "The code of the jurisdiction that all these calls belong to"),
    Question(
        "date_order", "Dates begin with", {"mdy": "The month", "dmy": "The day", "ymd": "The year"}
    ),
)


class FieldRow(NamedTuple):
    mapped: Mapped
    parts: list[str]  # the headings that it is read from

    @property
    def label(self) -> str:
        return self.mapped.field.replace("_", " ")

    @property
    def is_read(self) -> bool:
        return bool(self.parts or self.mapped.value or self.mapped.required)


class Corrections:
    """Only what the sender changes becomes a choice. The rest is guessed again, around it."""

    def __init__(self, kind: str, findings: Findings, choices: Choices) -> None:
        self.kind, self.findings, self.choices = kind, findings, choices
        self.rows = [FieldRow(each, self._parts(each.column)) for each in findings.mapping]

    @property
    def read(self) -> list[FieldRow]:
        return [row for row in self.rows if row.is_read]

    @property
    def unread(self) -> list[FieldRow]:
        return [row for row in self.rows if not row.is_read]

    @property
    def questions(self) -> list[tuple[Question, str]]:
        """Those that the file leaves open, each with its answer."""
        asked = {each.name: each for each in self.findings.questions}
        return [(each, self.choices.answers.get(name, "")) for name, each in asked.items()]

    @property
    def overrides(self) -> list[tuple[Question, str]]:
        """What the importer did not ask, and may still be told."""
        answers, asked = self.choices.answers, {each.name for each in self.findings.questions}
        offered = [*FOR_CALLS] if self.kind == "calls" else []
        offered += [CRS] if self.findings.features else []
        known = {name: Question(name, name.replace("_", " ").capitalize()) for name in answers}
        known |= {each.name: each for each in offered}
        return [(each, answers.get(name, "")) for name, each in known.items() if name not in asked]

    @property
    def is_overridden(self) -> bool:
        return any(answer for _question, answer in self.overrides)

    @property
    def is_open(self) -> bool:
        return any(not answer for _question, answer in self.questions)

    @property
    def natures(self) -> str:
        return "\n".join(f"{theirs} = {ours}" for theirs, ours in self.choices.natures.items())

    def corrected(self, form: QueryDict) -> dict[str, Any]:
        before = self.choices
        columns, values = dict(before.columns), dict(before.values)
        for mapped, shown in self.rows:
            name = mapped.field
            if f"column.{name}" not in form:
                continue
            parts = [part for part in form.getlist(f"column.{name}") if part]
            value = form.get(f"value.{name}", "").strip()
            if value != mapped.value or _plain(parts) != _plain(shown):
                columns.pop(name, None)
                values.pop(name, None)
                if value and (value != mapped.value or not parts):
                    values[name] = value
                else:
                    columns[name] = "+".join(map(self._heading, parts))
        put = [*self.questions, *self.overrides]
        typed = {each.name: form.get(f"answer.{each.name}", was).strip() for each, was in put}
        answers = {name: answer for name, answer in typed.items() if answer}
        if answers.get("layer") != before.answers.get("layer"):
            columns = {}  # They were another layer's.
        natures = _pairs(form["natures"]) if "natures" in form else before.natures
        return asdict(Choices(columns, values, natures, answers))

    def _parts(self, column: str) -> list[str]:
        if column in self.findings.headings:
            return [column]
        return column.split(" + ") if column else []

    def _heading(self, sent: str) -> str:
        """A browser changes the line breaks in a heading."""
        return next(
            (h for h in self.findings.headings if h.splitlines() == sent.splitlines()), sent
        )


def _plain(headings: list[str]) -> list[list[str]]:
    return [heading.splitlines() for heading in headings]


def _pairs(text: Any) -> dict[str, str]:
    pairs = {}
    for line in filter(str.strip, text.splitlines()):
        theirs, _equals, ours = line.rpartition("=")
        if not (theirs.strip() and ours.strip()):
            raise NotUnderstood(f'Write "{line[:40]}" as the words in the file, =, and your code.')
        pairs[theirs.strip()] = ours.strip()
    return pairs

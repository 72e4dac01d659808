"""One run of an importer: the file, what its sender chose, and what there is to tell them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

from dispatch.exchange.models import Import
from dispatch.region.models import User
from dispatch.rules.errors import NotUnderstood

MOST_DRAWN = 2000


@dataclass(frozen=True)
class Choices:
    columns: Mapping[str, str] = field(default_factory=dict)  # by field; blank for none
    values: Mapping[str, str] = field(default_factory=dict)  # by field, for every row
    natures: Mapping[str, str] = field(default_factory=dict)  # our code, by the file's words
    answers: Mapping[str, str] = field(default_factory=dict)  # by a question's `name`


@dataclass(frozen=True)
class Question:
    """What the file leaves open. On the command line, the flag of the same name settles it."""

    name: str
    text: str
    options: Mapping[str, str] = field(default_factory=dict)  # words by answer; none for free text
    usual: str = ""  # what the command line goes on with, and warns of

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"


class Unsettled(NotUnderstood):
    def __init__(self, question: Question) -> None:
        self.question = question
        answers = " or ".join(f"{question.flag} {answer}" for answer in question.options)
        super().__init__(f"{question.text} Nothing was imported. Use {answers or question.flag}.")


class Mapped(NamedTuple):
    """Where one field's values come from. With no `column` and no `value`, from nowhere."""

    field: str
    column: str = ""  # several are joined by " + "
    samples: tuple[str, ...] = ()
    required: bool = False
    value: str = ""


@dataclass
class Findings:
    """Shown whether or not the import succeeds, since a refusal is mended by correcting them."""

    headings: list[str] = field(default_factory=list)
    mapping: list[Mapped] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # answered ones too
    features: list[dict[str, Any]] = field(default_factory=list)  # GeoJSON, for the map
    table: list[str] = field(default_factory=list)  # the mapping, if its kind prints its own

    def lines(self) -> Iterator[str]:
        yield from self.table
        for each in () if self.table else self.mapping:
            if each.value or each.column:
                source = f'"{each.value}" for every row' if each.value else each.column
                samples = f"  (such as {', '.join(each.samples)})" if each.samples else ""
                yield f"  {each.field} ← {source}{samples}"
        if self.unused and not self.table:
            yield f"Not read: {', '.join(self.unused)}."
        yield from (f"Warning: {text}" for text in self.warnings)


@dataclass
class Job:
    path: Path
    choices: Choices = field(default_factory=Choices)
    user: User | None = None  # None on the command line, which may do anything
    reason: str = ""
    dry_run: bool = False
    shown: str | None = None  # a dry run's fingerprint: exactly those changes are made, or none
    # A person is at the page, so a doubt is put to them and nothing is assumed.
    asks: bool = False
    # Puts a question to someone at a terminal. Blank if it is not one for them.
    prompt: Callable[[Question], str] = lambda question: ""
    # With a stage's name, and how much of it is done, of how much. It raises to cancel.
    progress: Callable[[str, int, int], None] = lambda stage, done, total: None
    record: Import = field(default_factory=Import)  # saved before the importer starts
    findings: Findings = field(default_factory=Findings)
    _offered: int = 0
    _stride: int = 1

    @classmethod
    def of(cls, kind: str, path: Path, **how: Any) -> Self:
        record = Import(kind=kind, name=path.name[:255], user=how.get("user"))
        return cls(path, record=record, **how)

    @property
    def name(self) -> str:
        """The file's, as its sender knows it."""
        return self.record.name or self.path.name

    def answer(self, name: str) -> str:
        return self.choices.answers.get(name, "")

    def ask(self, question: Question) -> str:
        self.findings.questions.append(question)
        if answer := self.answer(question.name) or self.prompt(question):
            return answer
        if self.asks or not question.usual:
            raise Unsettled(question)
        taken = question.options.get(question.usual, question.usual)
        self.warn(f"{question.text} Taken as: {taken}. If that is wrong, use {question.flag}.")
        return question.usual

    def warn(self, text: str) -> None:
        if text not in self.findings.warnings:
            self.findings.warnings.append(text)

    def draw(self, label: str, geometry: dict[str, Any]) -> None:
        """Offer a GeoJSON geometry for the map. Of a long file, an even sample is kept."""
        features = self.findings.features
        if not self._offered % self._stride:
            features.append(
                {"type": "Feature", "properties": {"label": label}, "geometry": geometry}
            )
        self._offered += 1
        if len(features) > MOST_DRAWN:
            del features[1::2]
            self._stride *= 2

    def keep(self, label: str, content: bytes) -> None:
        """Store what taking this import back will need. A label may have many pieces."""
        if not self.dry_run:
            self.record.remnants.create(label=label, content=content)

"""What the clients asked and what they were told, to hold against the center's records."""

from dataclasses import dataclass, field
from typing import Any

from benchmarks.rig.client import Answer


@dataclass
class Step:
    """One request, with each attempt at it. The attempts share an idempotency key."""

    name: str  # enter, look, dispatch, milestone, note, close, or a unit's new status
    route: str
    body: dict[str, Any] | None  # None for a GET
    unit: str = ""
    attempts: list[Answer] = field(default_factory=list)

    @property
    def answer(self) -> Answer:
        return self.attempts[-1]


@dataclass
class Call:
    mark: str  # unique; it is the call's comments and the start of its note
    nature: str
    point: tuple[float, float]
    due: float  # when it was to be entered, on the clock of time.perf_counter
    number: str = ""  # once the center has accepted it
    units: list[str] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    closed: bool = False
    trouble: str = ""  # why its client gave up


@dataclass
class Ledger:
    calls: list[Call] = field(default_factory=list)

    @property
    def steps(self) -> list[Step]:
        return [step for call in self.calls for step in call.steps]

    @property
    def accepted(self) -> list[Step]:
        return [step for step in self.steps if step.answer.accepted]

    @property
    def refused(self) -> list[Step]:
        return [step for step in self.steps if not (step.answer.accepted or step.answer.failed)]

    @property
    def failed(self) -> list[Step]:
        """Those that never got a clear answer. They may have taken effect."""
        return [step for step in self.steps if step.answer.failed]

    @property
    def failed_attempts(self) -> list[Answer]:
        return [answer for step in self.steps for answer in step.attempts if answer.failed]

    @property
    def abandoned(self) -> list[Call]:
        return [call for call in self.calls if call.trouble]

    def __str__(self) -> str:
        return (
            f"{len(self.calls)} calls, {sum(call.closed for call in self.calls)} closed; "
            f"{len(self.accepted)} requests accepted, {len(self.refused)} refused, "
            f"{len(self.failed)} failed; {len(self.failed_attempts)} failed attempts"
        )

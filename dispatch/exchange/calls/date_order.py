"""Whether a file puts the day or the month first."""

from collections.abc import Callable
from datetime import date

from dispatch.exchange.calls.times import readings
from dispatch.exchange.imports.job import Job, Question, Unsettled
from dispatch.exchange.problems import Unreadable

# Given a question, answers "mdy" or "dmy".
Ask = Callable[[str], str]

_ANSWERS = {"mdy": "the month comes first", "dmy": "the day comes first"}
_SAY_WHICH = "Add --date-order mdy if the month comes first, or --date-order dmy if the day does."


class DateOrder:
    """One date that can only be read one way settles it for the whole file."""

    def __init__(self) -> None:
        self._proofs: dict[str, tuple[int, str]] = {}
        self._doubt: tuple[int, str, date, date] | None = None

    def see(self, text: str, row: int) -> None:
        month_first, day_first = readings(text)
        if month_first == day_first:
            return
        if month_first and day_first:
            self._doubt = self._doubt or (row, text, month_first, day_first)
        else:
            self._proofs.setdefault("mdy" if month_first else "dmy", (row, text))

    def settle(self, job: Job) -> str:
        """Blank if it makes no difference."""
        given = job.answer("date_order")
        if len(self._proofs) == 1:
            return given or next(iter(self._proofs))
        if self._proofs:
            (row, text), (other_row, other) = self._proofs["mdy"], self._proofs["dmy"]
            doubt = f'"{text}" has the month first, but "{other}" in row {other_row} has the day.'
        elif self._doubt:
            row, text, one, another = self._doubt
            doubt = f'"{text}" may be {one.day} {one:%B %Y} or {another.day} {another:%B %Y}.'
        else:
            return given
        try:
            return job.ask(Question("date_order", doubt, _ANSWERS))
        except Unsettled:
            if job.asks:
                raise
            raise Unreadable(f"{doubt} {_SAY_WHICH}", row) from None

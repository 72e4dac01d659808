"""What is wrong with a file, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from dispatch.rules.errors import Conflict, NotUnderstood

MOST_SHOWN = 200


@dataclass(frozen=True)
class Remark:
    """An error or a note. `row` counts as a spreadsheet does, from 1 at the top of the file."""

    file: str
    text: str
    row: int | None = None
    column: str = ""
    is_secret: bool = False  # a password link: only a real run has it, and only its sender sees it

    def __str__(self) -> str:
        place = (self.file, self.row and f"row {self.row}", self.column and f"column {self.column}")
        return f"{', '.join(part for part in place if part)}: {self.text}"


class BadFile(NotUnderstood):
    """Every error found. Nothing was imported."""

    def __init__(self, errors: Iterable[Remark]) -> None:
        self.errors = list(errors)
        count = len(self.errors)
        lines = [str(error) for error in self.errors[:MOST_SHOWN]]
        if count > MOST_SHOWN:
            lines.append(f"… and {count - MOST_SHOWN} more.")
        lines.append(f"{count} error{'s' * (count != 1)}. Nothing was imported.")
        super().__init__("\n".join(lines))


class ChangedMeanwhile(Conflict):
    def __init__(self) -> None:
        super().__init__("Someone changed these rows meanwhile. Nothing was imported: try again.")


class StillNeeded(Conflict):
    """Later work depends on what an import made."""

    def __init__(self, record: object, uses: Iterable[str]) -> None:
        self.uses = list(uses)
        more = [f"… and {len(self.uses) - MOST_SHOWN} more."] * (len(self.uses) > MOST_SHOWN)
        first = f"{record} was not taken back, because later work depends on it:"
        super().__init__("\n".join([first, *self.uses[:MOST_SHOWN], *more]))


class Unreadable(Exception):
    """The file as a whole cannot be read as a table."""

    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.row = row


class NoRows(Unreadable):
    """There is a header, and nothing below it."""


class AlreadyReported(Exception):
    """A cell names a row that was itself refused, so a second error would only mislead."""

"""What an import changed, or would change."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from dispatch.exchange.problems import Remark


@dataclass(frozen=True)
class Difference:
    table: str
    key: str
    added: bool
    fields: dict[str, tuple[str, str]]  # by heading: before and after

    def __str__(self) -> str:
        if self.added:
            cells = "; ".join(f"{name}: {after}" for name, (_, after) in self.fields.items())
            return f"+ {self.table} {self.key}  {cells}".rstrip()
        cells = "; ".join(
            f"{name}: {before or '(blank)'} → {after or '(blank)'}"
            for name, (before, after) in self.fields.items()
        )
        return f"~ {self.table} {self.key}  {cells}"


@dataclass
class Report:
    dry_run: bool
    differences: list[Difference] = field(default_factory=list)
    unchanged: dict[str, int] = field(default_factory=dict)  # has every table that was read
    notes: list[Remark] = field(default_factory=list)
    draft: str = ""  # the name of the one that the changes went into

    @property
    def fingerprint(self) -> str:
        """The same for two runs only if they make the same changes from the same values."""
        notes = [note for note in self.notes if not note.is_secret]
        return hashlib.sha256(repr((self.differences, notes)).encode()).hexdigest()

    @property
    def summary(self) -> list[str]:
        counts = Counter((change.table, change.added) for change in self.differences)
        return [
            f"{table}: {counts[table, True]} added, {counts[table, False]} changed, "
            f"{unchanged} unchanged"
            for table, unchanged in self.unchanged.items()
        ]

    def lines(self, *, in_full: bool) -> Iterator[str]:
        if in_full:
            yield from map(str, self.differences)
        yield from map(str, self.notes)
        yield from self.summary
        if self.dry_run:
            yield "Dry run: nothing was saved."
        elif self.draft and self.differences:
            yield f'Saved to draft "{self.draft}". Nothing changes until it is published.'

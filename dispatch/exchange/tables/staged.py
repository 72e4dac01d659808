"""One row of a file on its way into the database."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from dispatch.exchange.problems import AlreadyReported, ChangedMeanwhile
from dispatch.exchange.sheets.reading import Sheet, SheetRow
from dispatch.exchange.sheets.values import Note
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.columns import Column
from dispatch.region.models import User
from dispatch.rules.errors import Refused


@dataclass
class StagedRow:
    sheet: Sheet
    record: SheetRow
    catalog: Catalog
    row: Any
    headings: dict[str, str]  # by field name
    user: User | None = None  # None for a command, which may change anything
    old: Any = None  # the row on file
    before: dict[str, str] = field(default_factory=dict)  # the cells on file; none for a new row
    refused: bool = False

    def text(self, heading: str) -> str:
        return self.record.cells.get(heading, "")

    def differs(self, heading: str) -> bool:
        return heading in self.record.cells and self.text(heading) != self.before.get(heading)

    def noter(self, heading: str) -> Note:
        return partial(self.sheet.note, row=self.record.row, column=heading)

    def read(self, column: Column) -> Any:
        heading = column.heading
        return column.read(self.text(heading), self.row, self.catalog, self.noter(heading))

    def take(self, column: Column) -> None:
        """Set a field from its cell."""
        with self.checking(column.heading):
            column.put(self.row, self.read(column))

    def refuse(self, cause: str, heading: str = "") -> None:
        self.refused = True
        self.sheet.error(cause, self.record.row, heading)

    @contextmanager
    def checking(self, heading: str = "") -> Iterator[None]:
        """Record an error raised in the block, and carry on to find the others."""
        try:
            yield
        except AlreadyReported:
            self.refused = True
        except ChangedMeanwhile:
            raise
        except Refused as error:
            self.refuse(str(error), heading)
        except ValidationError as error:
            for name, errors in error.update_error_dict({}).items():
                column = heading if name == NON_FIELD_ERRORS else self.headings.get(name, name)
                for message in ValidationError(errors).messages:
                    self.refuse(message, column)

"""A model as a table. Every editable field is a column, so a new field needs nothing here."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from dispatch.audit.models import AuditedModel
from dispatch.exchange.sheets.reading import Sheet, SheetRow
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.columns import Column, column_type
from dispatch.exchange.tables.staged import StagedRow

SYNONYMS = {
    "latitude": ("lat", "y", "point y"),
    "longitude": ("lon", "long", "lng", "x", "point x"),
    "jurisdiction": ("agency", "juris", "city"),
    "station": ("station number", "station no", "stn", "home station"),
    "unit": ("call sign", "apparatus"),
    "capabilities": ("capability", "caps"),
    "nature": ("call type", "incident type"),
    "description": ("desc",),
    "requirements": ("requirement",),
    "notes": ("note", "comments", "comment", "remarks"),
}
_LAST = {"latitude": 1, "longitude": 2, "notes": 3, "retired": 4}


class Table:
    """`key` names the fields that identify a row. The first is headed `heading`, if given."""

    def __init__(
        self,
        kind: str,
        model: type[AuditedModel],
        heading: str = "",
        key: Sequence[str] = ("code",),
    ) -> None:
        self.kind, self.model, self.heading, self.key = kind, model, heading or key[0], key

    @cached_property
    def columns(self) -> dict[str, Column]:
        """By field name: the key, then the model's own fields, then those that tables share."""
        fields = {f.name: f for f in self.model._meta.fields if f.editable and not f.primary_key}
        names = dict.fromkeys([*self.key, *sorted(fields, key=lambda name: _LAST.get(name, 0))])
        return {
            name: column_type(fields[name])(
                fields[name], name if place else self.heading, is_key=name in self.key
            )
            for place, name in enumerate(names)
        }

    @cached_property
    def headings(self) -> dict[str, str]:
        return {name: column.heading for name, column in self.columns.items()}

    def spellings(self) -> dict[str, list[str]]:
        """Each heading, with the other names that a file may give it."""
        spellings = {}
        for name, column in self.columns.items():
            heading = column.heading
            others = [f"{heading} code", f"{heading} id", str(column.field.verbose_name), name]
            others += SYNONYMS.get(heading, ())
            if name in ("name", "description"):
                others.append(f"{self.model._meta.model_name} {name}")
            if name == "code":
                noun = str(self.model._meta.model_name)
                others += [noun, f"{noun} code", f"{noun} id", "id"]
            spellings[heading] = others
        return spellings

    def missing(self, present: Sequence[str]) -> list[str]:
        return [c.heading for c in self.columns.values() if c.required and c.heading not in present]

    def key_of(self, row: Any) -> tuple[Any, ...]:
        return tuple(self.columns[name].field.value_from_object(row) for name in self.key)

    def cells(self, row: Any, catalog: Catalog) -> dict[str, str]:
        return {column.heading: column.write(row, catalog) for column in self.columns.values()}

    def name_of(self, cells: Mapping[str, str]) -> str:
        return " ".join(filter(None, (cells[self.headings[name]] for name in self.key)))

    def exported(self, catalog: Catalog) -> dict[int, dict[str, str]]:
        """Each row's cells, by its primary key."""
        return {key: self.cells(row, catalog) for key, row in catalog.rows(self.model).items()}

    # The steps of an import, in order. Tables with rules of their own override them.

    def in_order(self, sheet: Sheet, catalog: Catalog) -> list[SheetRow]:
        return sheet.records

    def fill(self, draft: StagedRow) -> None:
        """Read the cells that differ from what is on file."""
        for name, column in self.columns.items():
            if name not in self.key and draft.differs(column.heading):
                draft.take(column)

    def validate(self, draft: StagedRow) -> None:
        # The key is known to be unique, and asking the database again would double the time.
        draft.row.clean()
        draft.row.validate_unique(exclude=self.key)
        draft.row.validate_constraints(exclude=self.key)

    def review(self, saved: Sequence[StagedRow]) -> None:
        """Check the saved rows again, once every table is in."""

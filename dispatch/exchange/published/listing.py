"""One table's file, be it a spreadsheet or a GIS layer, as rows by heading."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

from dispatch.exchange.imports.job import Job
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.published import headings
from dispatch.exchange.sheets.grid import MAX_BYTES, MAX_ROWS, TOO_LONG, Faulty, tidy
from dispatch.exchange.sheets.reading import Sheet, SheetRow, read_rows, simplified
from dispatch.exchange.sources.formats import is_gis
from dispatch.exchange.sources.geometry import Point
from dispatch.exchange.sources.mapping import Columns
from dispatch.exchange.sources.opening import opened
from dispatch.exchange.sources.table import SAMPLE_CELLS, Column, Row, Source, cleaned
from dispatch.exchange.tables.region import LocatedTable
from dispatch.exchange.tables.table import Table
from dispatch.rules.notation import normal_code


@dataclass
class Listing:
    job: Job
    table: Table
    sheet: Sheet
    source: Source
    found: Columns
    written: dict[int, list[str]]  # every cell, by row
    points: dict[int, Point] = field(default_factory=dict)  # by row

    @property
    def is_located(self) -> bool:
        return isinstance(self.table, LocatedTable)

    @cached_property
    def is_ours(self) -> bool:
        """It has this system's own headings, so a gap in it is a mistake and not to be skipped."""
        needed = [self.table.heading, *["jurisdiction"] * self.is_located]
        return not self.source.is_layer and all(map(self.is_headed, needed))

    def is_headed(self, heading: str) -> bool:
        return [column.name for column in self.found.get(heading, ())] == [simplified(heading)]

    @cached_property
    def on_file(self) -> dict[str, Any]:
        """By key, for a table whose key is one column."""
        if len(self.table.key) > 1 or self.table.heading == "jurisdiction":
            return {}
        rows = self.table.model._default_manager.all()
        return {getattr(row, self.table.key[0]): row for row in rows}

    def stored(self, record: SheetRow) -> Any:
        key = record.cells.get(self.table.heading, "")
        return self.on_file.get(normal_code(key) if self.table.key[0] == "code" else key)

    def supplies(self, *names: str) -> None:
        self.sheet.columns += [name for name in names if name not in self.sheet.columns]

    def skip(self, causes: dict[int, str]) -> None:
        """Leave out these rows, each with a note."""
        for row, cause in causes.items():
            self.sheet.note(f"Skipped: {cause}", row)
        self.sheet.records = [each for each in self.sheet.records if each.row not in causes]


def read_listing(job: Job, table: Table) -> Listing:
    job.choices = replace(
        job.choices,
        columns=headings.by_heading(table, dict(job.choices.columns)),
        values=headings.by_heading(table, dict(job.choices.values)),
    )
    sheet, spellings = Sheet(job.name), headings.spellings(table)
    for heading, column in job.choices.columns.items():
        spellings[heading] = [*filter(None, [column, *column.split("+")]), *spellings[heading]]
    job.progress("Reading", 0, 1)
    read = _layer if is_gis(job.path) else _spreadsheet
    source, rows = read(job, table, spellings, sheet)
    found = headings.map_columns(job, table, source)
    _check(job, source, found)
    listing = Listing(job, table, sheet, source, found, dict(rows))
    sheet.columns = [*found, *job.choices.values]
    for number, cells in rows:
        if (read_cells := _cells(listing, number, cells)) is not None:
            sheet.records.append(SheetRow(number, read_cells | dict(job.choices.values)))
    return listing


def _layer(
    job: Job, table: Table, spellings: dict[str, list[str]], sheet: Sheet
) -> tuple[Source, list[Row]]:
    known = {simplified(name) for own, others in spellings.items() for name in (own, *others)}
    with opened(job, lambda top: len(known & set(map(simplified, top))), sheet.note) as source:
        rows = list(islice(source.rows, MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise Unreadable(TOO_LONG)
    if table.kind == "zones" and source.is_layer:
        job.warn("The outlines are not read here. Import the same file as boundaries.")
    width = len(source.header)
    return source, [(n, [*map(tidy, cells), *[""] * (width - len(cells))]) for n, cells in rows]


def _spreadsheet(
    job: Job, table: Table, spellings: dict[str, list[str]], sheet: Sheet
) -> tuple[Source, list[Row]]:
    try:
        with job.path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Unreadable(f"The file cannot be read: {error.strerror}.") from None
    header, rows = read_rows(sheet, content, spellings, table.kind, job.answer("layer"))

    def column(at: int, heading: str) -> Column:
        cells = filter(None, (cleaned(cells[at]) for _, cells in rows))
        return Column(at, heading, list(islice(cells, SAMPLE_CELLS)))

    columns = [column(at, heading) for at, heading in enumerate(header)]
    return Source(header, columns, iter(rows), len(content), lambda: len(content)), rows


def _check(job: Job, source: Source, found: Columns) -> None:
    used = [column for columns in found.values() for column in columns]
    told = {c.position for name in job.choices.columns for c in found.get(name, ())}
    for other in (column for column in source.columns if column not in used):
        for column in used:
            is_twin = column.heading == other.heading
            if is_twin or (column.name == other.name and column.position not in told):
                raise Unreadable(f'Two columns are headed "{other.heading}". Rename one.')
    mapping = job.findings.mapping
    if missing := [m.field for m in mapping if m.required and not (m.column or m.value)]:
        causes = " ".join(f"The column {heading} is missing." for heading in missing)
        raise Unreadable(
            f"{causes} Name one with --map {missing[0]}=COLUMN,"
            " or give every row the same with --set."
        )


def _cells(listing: Listing, number: int, cells: list[str]) -> dict[str, str] | None:
    """None for a row with a cell that cannot be read."""
    has_nulls = listing.source.is_layer or (listing.is_located and not listing.is_ours)
    read, sound = {}, True
    for heading, columns in listing.found.items():
        parts = [cells[column.position] for column in columns]
        for fault in (part for part in parts if isinstance(part, Faulty)):
            listing.sheet.error(fault, number, heading)
            sound = False
        if has_nulls and heading != "response_code":  # "none" is one of those
            parts = [" ".join(part.split()) for part in parts if cleaned(part)]
        read[heading] = " ".join(filter(None, parts))
    return read if sound else None

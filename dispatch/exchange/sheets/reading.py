"""Find the table in a file: its header, wherever it is and however it is spelled, and its rows."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from dispatch.exchange.problems import Remark, Unreadable
from dispatch.exchange.sheets import delimited, workbook
from dispatch.exchange.sheets.grid import (
    HEADER_WITHIN_ROWS,
    MAX_ROWS,
    TOO_LONG,
    Faulty,
    Grid,
    check_size,
)
from dispatch.rules.errors import nearest
from dispatch.rules.notation import normal_code

MAX_BLANK_ROWS = 5 * MAX_ROWS

# Each column's heading, with the other names that people give it, likeliest first.
Headings = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class SheetRow:
    row: int
    cells: dict[str, str]


@dataclass
class Sheet:
    file: str
    columns: list[str] = field(default_factory=list)
    records: list[SheetRow] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    errors: list[Remark] = field(default_factory=list)

    def note(self, text: str, row: int | None = None, column: str = "") -> None:
        self.notes.append(Remark(self.file, text, row, column))

    def error(self, text: str, row: int | None = None, column: str = "") -> None:
        self.errors.append(Remark(self.file, text, row, column))


@dataclass(frozen=True)
class _Header:
    title: str
    row: int
    cells: list[str]
    positions: dict[str, int]
    below: Iterator[list[str]]


def simplified(name: str) -> str:
    """A name without its case, punctuation or a remark in brackets: "Lat. (deg)" is LAT."""
    return re.sub(r"\(.*?\)|[\W_]", "", normal_code(name[:100]))


def read_sheet(file: str, content: bytes, headings: Headings, title: str = "") -> Sheet:
    """Read the columns in `headings`. Of a workbook's sheets, the one named `title` is preferred.

    Nothing is raised: what cannot be read is in the sheet's `errors`.
    """
    sheet = Sheet(file)
    try:
        header = _best_header(_grids(content, sheet), headings, title)
        _check_header(header, headings, sheet)
        sheet.records = list(_records(header, sheet))
        sheet.columns = list(header.positions)
    except Unreadable as cause:
        sheet.error(str(cause), cause.row)
    return sheet


def read_rows(
    sheet: Sheet, content: bytes, headings: Headings, title: str, only: str = ""
) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header and every row with all its cells, to be mapped later. Raises `Unreadable`.

    `only` names the one sheet of a workbook to read.
    """

    def grids(noting: Sheet) -> list[Grid]:
        every = _grids(content, noting)
        chosen = [grid for grid in every if not only or simplified(grid.title) == simplified(only)]
        if not chosen:
            raise Unreadable(f'The file has no sheet named "{only[:40]}".')
        return chosen

    try:
        header = _best_header(grids(sheet), headings, title)
    except _NoHeader:
        # No heading is known, so it is the first full row, and the sender can say which is which.
        tops = [cells for grid in grids(Sheet("")) for cells in _top(grid)[0]]
        widest = max(tops, key=lambda cells: sum(map(bool, cells)), default=[])
        if sum(map(bool, widest)) < 2:
            raise
        header = _best_header(grids(Sheet("")), dict.fromkeys(filter(None, widest), ()), title)
    return header.cells, list(_whole_rows(header, sheet))


class _NoHeader(Unreadable):
    """No row near the top has a known heading."""


def _grids(content: bytes, sheet: Sheet) -> list[Grid]:
    check_size(len(content))
    if not content.strip():
        raise Unreadable("The file is empty.")
    if content.startswith(b"PK\x03\x04"):
        return workbook.grids(content)
    if content.startswith(workbook.OLD_START):
        raise Unreadable(workbook.OLD)
    return delimited.grids(content, sheet.note)


def _best_header(grids: list[Grid], headings: Headings, title: str) -> _Header:
    named = [grid for grid in grids if title and simplified(grid.title) == simplified(title)]
    spellings = {
        heading: [simplified(name) for name in (heading, *others)]
        for heading, others in headings.items()
    }
    found = [header for grid in named or grids if (header := _header(grid, spellings))]
    if not found:
        raise _NoHeader(f"No header row was found. The columns are: {', '.join(headings)}.")
    best = max(found, key=lambda header: len(header.positions))
    alike = [header.title for header in found if header.positions.keys() == best.positions.keys()]
    if best.title and len(alike) > 1:
        raise Unreadable(
            f"The sheets {' and '.join(alike)} have the same columns. Name one of them {title}."
        )
    return best


def _top(grid: Grid) -> tuple[list[list[str]], Iterator[list[str]], Unreadable | None]:
    """The rows among which the header is, the rest, and any fault that came between."""
    rows = iter(grid.rows)
    top: list[list[str]] = []
    try:
        for cells in islice(rows, HEADER_WITHIN_ROWS):
            top.append(cells)
    except Unreadable as error:
        return top, rows, error  # It may only mean that this is the wrong separator.
    return top, rows, None


def _header(grid: Grid, spellings: Headings) -> _Header | None:
    """The row near the top that names the most columns."""
    top, rows, fault = _top(grid)

    def below(start: int) -> Iterator[list[str]]:
        yield from top[start:]
        if fault:
            raise fault
        yield from rows

    candidates = [
        _Header(grid.title, number, cells, positions, below(number))
        for number, cells in enumerate(top, 1)
        if (positions := positions_of(cells, spellings))
    ]
    return max(candidates, key=lambda header: len(header.positions), default=None)


def positions_of(cells: list[str], spellings: Headings) -> dict[str, int]:
    """Where each column is. A column's own heading beats another's synonym."""
    names = [simplified(cell) for cell in cells]
    positions = {h: names.index(own) for h, (own, *_) in spellings.items() if own in names}
    for heading, (_, *synonyms) in spellings.items():
        for name in synonyms:
            if name in names and names.index(name) not in positions.values():
                positions.setdefault(heading, names.index(name))
    return positions


def _check_header(header: _Header, headings: Headings, sheet: Sheet) -> None:
    used = {simplified(header.cells[position]) for position in header.positions.values()}
    absent = [heading.upper() for heading in headings if heading not in header.positions]
    for position, cell in enumerate(header.cells):
        if not cell or position in header.positions.values():
            continue
        if simplified(cell) in used:
            raise Unreadable(f'Two columns are headed "{cell}".', header.row)
        hint = "".join(f" Did you mean {name.lower()}?" for name in nearest(cell[:40], absent, 1))
        sheet.note(f'The column "{cell[:40]}" is ignored.{hint}')


def _filled_rows(header: _Header) -> list[tuple[int, list[str]]]:
    rows = []
    for number, cells in enumerate(header.below, header.row + 1):
        is_comment = cells and cells[0].startswith("#") and not any(cells[1:])
        if any(cells) and not is_comment and cells != header.cells:
            rows.append((number, cells))
        if len(rows) > MAX_ROWS or number > MAX_BLANK_ROWS:
            raise Unreadable(TOO_LONG)
    return rows


def _whole_rows(header: _Header, sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    rows = _filled_rows(header)
    headed = {position for position, cell in enumerate(header.cells) if cell}
    width = len(header.cells)
    # Some programs end every row with a separator. One longer row among others has slipped.
    usual = max(width, min((len(cells) for _, cells in rows), default=0))
    for number, cells in rows:
        if not header.title and (any(cells[width:]) or (len(cells) > usual and cells[width - 1])):
            sheet.error(
                f"The row has {len(cells)} cells and the header has {width}. "
                "Put a cell that holds a comma in double quotes.",
                number,
            )
            continue
        for position, cell in enumerate(cells):
            if cell and position not in headed:
                headed.add(position)  # one note a column
                sheet.note(f'The column that holds "{cell[:40]}" has no heading: ignored.', number)
        yield number, cells + [""] * (width - len(cells))


def _records(header: _Header, sheet: Sheet) -> Iterator[SheetRow]:
    for number, cells in _whole_rows(header, sheet):
        values = {heading: cells[position] for heading, position in header.positions.items()}
        faults = {heading: cell for heading, cell in values.items() if isinstance(cell, Faulty)}
        for heading, cause in faults.items():
            sheet.error(cause, number, heading)
        if not faults:
            yield SheetRow(number, values)

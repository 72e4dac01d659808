"""What every source is read into. A GIS layer is a table whose last column is its geometry."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from dispatch.exchange.problems import NoRows, Unreadable
from dispatch.exchange.sheets.formulas import unescape
from dispatch.exchange.sheets.grid import HEADER_WITHIN_ROWS, MAX_COLUMNS, tidy
from dispatch.exchange.sheets.reading import simplified

# The heading of a layer's last column, which holds WKT in degrees, or nothing.
GEOMETRY = "geometry"
SAMPLE_ROWS = 500
SAMPLE_CELLS = 40
_EMPTY = {"<NULL>", "NULL", "N/A", "#N/A", "NA", "NAN", "NAT", "NONE", "\\N", "-", "--"}

Row = tuple[int, list[str]]  # its number as a spreadsheet counts, or a feature's position
# How much a row looks like the header.
Recognised = Callable[[Sequence[str]], int]


@dataclass(frozen=True)
class Column:
    position: int
    heading: str
    sample: Sequence[str]  # its filled cells near the top of the file

    @property
    def name(self) -> str:
        return simplified(self.heading.replace("#", "no"))

    @property
    def is_utc(self) -> bool:
        return bool(re.search(r"(?<![A-Z])(UTC|GMT)|(?<![A-Za-z])(utc|gmt)|Utc", self.heading))

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.sample) >= len(self.sample) > 0


@dataclass
class Source:
    header: list[str]
    columns: list[Column]
    rows: Iterator[Row]
    size: int
    position: Callable[[], int]  # how much of `size` has been read
    is_layer: bool = False


def cleaned(cell: str) -> str:
    text = unescape(cell.strip() if cell.isascii() and cell.isprintable() else tidy(cell))
    return "" if text.upper() in _EMPTY else text


def find_table(
    lines: Iterator[list[str]], recognised: Recognised, size: int, position: Callable[[], int]
) -> Source:
    """The header may stand below a title."""
    rows = ((number, cells) for number, cells in enumerate(lines, 1) if "".join(cells).strip())
    top = list(islice(rows, SAMPLE_ROWS))
    if not top:
        raise Unreadable("The file is empty.")
    start = header_among([cells for _, cells in top], recognised)[1]
    header = top[start][1]

    def is_data(cells: list[str]) -> bool:
        return cells != header and not (cells[0].startswith("#") and not any(cells[1:]))

    below = (row for row in chain(top[start + 1 :], rows) if is_data(row[1]))
    return source_of(header, below, size, position)


def source_of(
    header: list[str], rows: Iterator[Row], size: int, position: Callable[[], int]
) -> Source:
    if not (top := list(islice(rows, SAMPLE_ROWS))):
        raise NoRows("The file has a header and no rows.")

    def column(at: int, heading: str) -> Column:
        cells = (cleaned(cells[at]) for _, cells in top if at < len(cells))
        return Column(at, tidy(heading), list(islice(filter(None, cells), SAMPLE_CELLS)))

    columns = [column(at, heading) for at, heading in enumerate(header[:MAX_COLUMNS])]
    return Source(header, columns, chain(top, rows), size, position)


def header_among(rows: list[list[str]], recognised: Recognised) -> tuple[tuple[int, int], int]:
    """The likeliest header's score and index. A title above it is narrower than the table."""
    top = [cells[:MAX_COLUMNS] for cells in rows[:HEADER_WITHIN_ROWS]]
    widths = [sum(bool(cell.strip()) for cell in cells) for cells in top]
    wide = [at for at, width in enumerate(widths) if 2 * width > max(widths)]
    if not wide:
        return (0, 0), 0
    best = max(wide[:5], key=lambda at: recognised([c for c in top[at] if not c[:1].isdigit()]))
    return (recognised(top[best]) * (widths[best] > 1), widths[best]), best

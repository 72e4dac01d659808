"""A CSV file or a workbook of any length, as layers."""

import codecs
import io
import re
from collections.abc import Callable, Generator
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets import delimited, workbook
from dispatch.exchange.sheets.grid import HEADER_WITHIN_ROWS, Grid
from dispatch.exchange.sources.layers import Layer
from dispatch.exchange.sources.table import Recognised, Source, find_table, header_among

_LONGEST_CELL = 20_000_000  # a county's outline as WKT


def encoding_of(path: Path, note: Callable[[str], None]) -> str:
    with path.open("rb") as file:
        start = file.read(200)
        if start.startswith((b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")):
            raise Unreadable("This is an archive or a workbook. Unpack it, or save it as CSV.")
        if encoding := delimited.declared(start):
            return encoding
        file.seek(0)
        utf8, accented = codecs.getincrementaldecoder("utf-8")(), ""
        while chunk := file.read(1 << 20):
            try:
                text = utf8.decode(chunk)
            except UnicodeDecodeError:
                delimited.decode(accented.encode() + chunk, note)  # refuses all but Windows-1252
                return "cp1252"
            accented = accented or re.sub(r"[\x00-\x7f]+", "", text)[:20]
    return "utf-8"


def text_lines(file: BinaryIO, encoding: str, recognised: Recognised) -> Generator[list[str]]:
    text = io.TextIOWrapper(file, encoding, newline="")
    top = [text.readline(20_000) for _ in range(HEADER_WITHIN_ROWS)]
    separator = max(
        f"{delimited.SEPARATORS}^",
        key=lambda each: header_among([line.split(each) for line in top], recognised)[0],
    )
    text.seek(0)
    yield from delimited.split(text, separator, _LONGEST_CELL)
    text.detach()  # The file is its opener's to close.


def text_layer(
    path: Path, recognised: Recognised, note: Callable[[str], None], stack: ExitStack
) -> Layer:
    file = stack.enter_context(path.open("rb"))

    def read() -> Source:
        file.seek(0)
        lines = text_lines(file, encoding_of(path, note), recognised)
        stack.callback(lines.close)
        return find_table(lines, recognised, path.stat().st_size, file.tell)

    start = file.read(20_000)
    first = start.decode(delimited.declared(start) or "utf-8", "ignore").partition("\n")[0]
    return Layer("", re.split(f"[{delimited.SEPARATORS}]", first), read, is_empty=not start)


def sheet_layers(path: Path, recognised: Recognised, stack: ExitStack) -> list[Layer]:
    file = stack.enter_context(path.open("rb"))

    def layer(grid: Grid) -> Layer:
        rows = iter(grid.rows)
        top = list(islice(rows, HEADER_WITHIN_ROWS))
        headings = top[header_among(top, recognised)[1]] if top else []
        read = partial(find_table, chain(top, rows), recognised, path.stat().st_size, file.tell)
        return Layer(grid.title, headings, read, is_empty=not any(headings), is_sheet=True)

    return [layer(grid) for grid in workbook.long_grids(file)]

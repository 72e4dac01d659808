"""What every file format is read into: rows of trimmed text."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from dispatch.exchange.problems import Unreadable

MAX_BYTES = 5_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 256
HEADER_WITHIN_ROWS = 30
TOO_LONG = f"The table is longer than the limit of {MAX_ROWS:,} rows."

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff]")


class Faulty(str):
    """A cell with no usable value. It holds the cause, an error only if its column is read."""


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet of a workbook, or text split at one separator."""

    rows: Iterable[list[str]]
    title: str = ""


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return re.sub(r"\r\n?", "\n", text).strip()


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise Unreadable(f"The file is larger than the limit of {MAX_BYTES // 10**6} MB.")

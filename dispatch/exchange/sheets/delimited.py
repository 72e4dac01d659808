"""CSV, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator

from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sheets.formulas import unescape
from dispatch.exchange.sheets.grid import MAX_COLUMNS, Grid, tidy

SEPARATORS = ",;\t|"
# UTF-32's mark starts with UTF-16's, so it is tried first.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_LONGEST_CELL = 2**17
_NOT_CLOSED = "A quotation mark is not closed, or text follows it, or a cell is far too long."
_SAVE_AGAIN = 'Save it as "CSV UTF-8" or as XLSX.'


def grids(content: bytes, note: Callable[[str], None]) -> list[Grid]:
    text = decode(content, note)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        cause = f"Line {line} has the control character U+{ord(control[0]):04X}"
        raise Unreadable(f"{cause}: this is not plain text. {_SAVE_AGAIN}")
    return [Grid(_rows(text, separator)) for separator in SEPARATORS]


def decode(content: bytes, note: Callable[[str], None]) -> str:
    encoding = declared(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise Unreadable(f"The file is damaged or mixes encodings. {_SAVE_AGAIN}") from None
    if re.search(r"[\xa0-\u017f\u2010-\u2027]", content.decode("utf-8", "ignore")):
        raise Unreadable(f"The file mixes UTF-8 with another encoding. {_SAVE_AGAIN}")
    text = content.decode("cp1252", "replace")
    # Western words have no run of accented letters; another alphabet read this way is all runs.
    if re.search(r"\ufffd|[^\x00-\x7f\xa0]{4}", text):
        raise Unreadable(f"The encoding is not UTF-8, UTF-16 or Windows-1252. {_SAVE_AGAIN}")
    example = next(word for word in re.split(r'[ \t\r\n,;"]', text) if not word.isascii())
    note(f'Read as Windows-1252. If "{example[:40]}" is wrong, save the file as "CSV UTF-8".')
    return text


def declared(content: bytes) -> str | None:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    start = content[:200]
    if start.count(0) > len(start) / 4:  # UTF-16 with no mark: half of each Latin letter is zero
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def split(lines: Iterable[str], separator: str, longest: int) -> Iterator[list[str]]:
    """`longest` is the most characters that a cell may have."""
    csv.field_size_limit(max(longest, csv.field_size_limit()))  # The whole process shares it.
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    padding = re.compile(rf'(?<=[^"{separator}\s]") +(?=[{separator}\r\n]|\Z)')
    lines = (padding.sub("", line) if '" ' in line else line for line in lines)
    number = 1
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            if longest < csv.field_size_limit() and any(len(cell) > longest for cell in row):
                raise Unreadable(_NOT_CLOSED, number)
            yield row
            number += 1
    except csv.Error:
        raise Unreadable(_NOT_CLOSED, number) from None


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text.replace("\r\r\n", "\r\n"), newline="")
    for row in split(lines, separator, _LONGEST_CELL):
        yield [unescape(tidy(cell)) for cell in row[:MAX_COLUMNS]]

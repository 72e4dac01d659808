"""Columns that mean something only beside others: the parts of a date, an address or a nature."""

import re
from collections.abc import Sequence

from dispatch.exchange.calls.vocabulary import ADDRESS_PARTS, CODE, DATE_PARTS, STREET, WORDS
from dispatch.exchange.sources.mapping import Columns
from dispatch.exchange.sources.table import Column


def date_parts(columns: Sequence[Column]) -> list[Column]:
    """The year, the month and the day, if each has a column."""
    found = [
        next((c for c in columns if re.fullmatch(name, c.name) and c.mostly(cell.fullmatch)), None)
        for name, cell in DATE_PARTS
    ]
    return [column for column in found if column] if all(found) else []


def whole_address(street: Column, columns: Sequence[Column]) -> list[Column]:
    """A street's name, with its number, direction and type."""
    if not re.fullmatch(STREET, street.name):
        return [street]
    found = (street if part == STREET else _named(part, columns) for part in ADDRESS_PARTS)
    return [column for column in found if column]


def in_words(nature: Column, columns: Sequence[Column]) -> Column:
    """The column that describes this one's codes, or else itself."""
    stem = re.sub(f"{CODE}$", "", nature.name)
    words = _named(f"{re.escape(stem)}{CODE}?{WORDS}", columns)
    if not words and stem != nature.name:
        words = _named(re.escape(stem), columns)
    return words if words and words.sample else nature


def nature_code(columns: Sequence[Column], mapping: Columns) -> Column | None:
    """The column of the codes that the natures' column describes."""
    if "nature" not in mapping:
        return None
    stem = re.sub(f"{CODE}?{WORDS}$", "", mapping["nature"][0].name)
    free = [c for c in columns if not any(c in each for each in mapping.values())]
    code = _named(f"{re.escape(stem)}{CODE}?", free) if stem else None
    return code if code and code.mostly(lambda cell: len(cell) <= 20 and " " not in cell) else None


def _named(pattern: str, columns: Sequence[Column]) -> Column | None:
    return next((column for column in columns if re.fullmatch(pattern, column.name)), None)

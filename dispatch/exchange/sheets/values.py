"""Numbers, yes and no, and codes, as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Callable, Collection
from decimal import Decimal

from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import normal_code

Note = Callable[[str], None]

_YES = {"yes", "y", "true", "t", "1", "1.0", "x", "on"}
_NO = {"no", "n", "false", "f", "0", "0.0", "off"}
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_MONTH = "|".join(_MONTHS)
_DATES = (
    rf"(\d\d?)[-. ]+({_MONTH})(?:[- ]\d{{2,4}})?",
    rf"({_MONTH})[- ](\d\d?)",
    r"\d{4}-(\d\d)-(\d\d)(?:[ T][\d:]+)?",
    r"(\d\d?)[/.](\d\d?)[/.]\d{2,4}(?: [\d:]+)?",
)
_AS_TEXT = "Format the column as text and type the code again."


def boolean(text: str) -> bool:
    if text.lower() not in _YES | _NO:
        raise NotUnderstood(f'"{text[:40]}" is neither yes nor no.')
    return text.lower() in _YES


def number(text: str) -> Decimal:
    """A comma is a decimal comma. Accounts write a negative number as (2) or 2-."""
    plain = _plain(text)
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", plain):
        plain = f"-{negative[1] or negative[2]}"
    if not re.fullmatch(r"[+-]?(\d{1,20}([.,]\d{0,30})?|[.,]\d{1,30})([eE][+-]?\d\d?)?", plain):
        raise NotUnderstood(f'"{text[:40]}" is not a number.')
    return Decimal(plain.replace(",", "."))


def whole_number(text: str) -> int:
    plain = _plain(text)
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", plain):
        units = plain[:-4]
        raise NotUnderstood(f'"{text}" may mean {units} or {units}000. Write one of those.')
    if grouped := re.fullmatch(r"([1-9]\d{0,2}(?:[,' ]\d{3}){1,5})(?:\.0+)?", plain):
        return int(re.sub(r"\D", "", grouped[1]))
    value = number(text)
    if value != value.to_integral_value():
        raise NotUnderstood(f'"{text[:40]}" is not a whole number.')
    return int(value)


def degrees(text: str, hemispheres: str) -> Decimal:
    """Decimal degrees. `hemispheres` is "NS" or "EW": the positive letter, then the negative."""
    plain = _plain(text).upper()
    if lettered := re.fullmatch(rf"([\d.,]+) ?°? ?([{hemispheres}])", plain):
        return number(lettered[1]) * (1 if lettered[2] == hemispheres[0] else -1)
    if re.search(r"° ?\d", plain):
        raise NotUnderstood(f'Write "{text[:40]}" in decimal degrees, such as 33.4484.')
    return number(text.removesuffix("°"))


def code(text: str, known: Collection[str], note: Note) -> str:
    """A code, with what a spreadsheet did to it undone where that is certain."""
    typed = latin(text, note)
    if typed in known:
        return typed
    if whole := re.fullmatch(r"(\d+)[.,]0{1,2}", typed):
        return code(whole[1], known, note)
    if re.fullmatch(r"\d([.,]\d+)?E\+\d+", typed):
        raise NotUnderstood(f'A spreadsheet has turned this code into "{text}". {_AS_TEXT}')
    return name(text if _date_parts(text) else typed, known, note)


def name(text: str, known: Collection[str], note: Note) -> str:
    """Text that identifies a row. A date never does."""
    repaired = restored(text, known, note)
    if repaired not in known and _date_parts(text):
        raise NotUnderstood(
            f'"{text}" is a date: a spreadsheet does that to a code such as 3-1. {_AS_TEXT}'
        )
    return repaired


def restored(text: str, known: Collection[str], note: Note) -> str:
    """The known text that a spreadsheet would have changed to this, if there is just one."""
    meant = {original for original in _originals(text) if original in known}
    if text in known or len(meant) != 1:
        return text
    repaired = meant.pop()
    note(f'"{text}" is read as {repaired}, which a spreadsheet would have changed to that.')
    return repaired


def latin(text: str, note: Note) -> str:
    """In capitals, with a note if some letters only looked Latin."""
    typed = normal_code(text)
    if any(letter.isalpha() and letter not in typed for letter in _plain(text).upper()):
        note(f'"{text[:40]}" has letters of another alphabet, and is read as {typed[:40]}.')
    return typed


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip()


def _originals(text: str) -> list[str]:
    if parts := _date_parts(text):
        return ["-".join(parts), "-".join(reversed(parts))]
    if whole := re.fullmatch(r"(-?)(\d+)(?:[.,]0{1,2})?", text):
        digits = whole[2]
        return [f"({digits})"] if whole[1] else ["0" * zeros + digits for zeros in range(6)]
    return []


def _date_parts(text: str) -> list[str]:
    """The day and the month, in either order, if this is how a spreadsheet shows a date."""
    for pattern in _DATES:
        if date := re.fullmatch(pattern, text):
            return [str(_MONTHS.index(p) + 1 if p in _MONTHS else int(p)) for p in date.groups()]
    return []

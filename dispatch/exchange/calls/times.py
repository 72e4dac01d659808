"""Dates and times of day, as other systems spell them."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from dispatch.rules.errors import NotUnderstood

ORDERS = ("mdy", "dmy", "ymd")
# Systems write "no time" as the start of their calendar: 0001, 1899, 1900 or 1970.
FIRST_REAL_DAY = date(1970, 1, 3)
_SPREADSHEET_EPOCH = datetime.combine(date(1899, 12, 30), time.min)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "hst": -10} | {
    f"{letters}{season}t": hours + (season == "d")
    for letters, hours in {"e": -5, "c": -6, "m": -7, "p": -8, "ak": -9}.items()
    for season in "sd"
}
_CLOCK = re.compile(
    r"(?:^|(?<=[\st:_]))(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<part>\d+))?)?"
    r"\s*(?:(?P<half>[ap])\.? ?m\b\.?)?"
    rf"\s*(?P<zone>{'|'.join(sorted(_ZONES, key=len, reverse=True))})?"
    r"\s*(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?=\s|$)"
)
_DOTTED_CLOCK = re.compile(r"(?<=\d\d[ -])(\d\d?)\.(\d\d)\.(\d\d)(?=\D|$)")
_BARE_CLOCK = re.compile(r"(?<=\d\d)[ t](\d\d)(\d\d)(\d\d)?(?=z?$)")
_FILLER = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|\bat\b|(?<=\d)(?:st|nd|rd|th|t)\b")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")


class Written(NamedTuple):
    """What one cell says. The clock carries an offset if the cell gave one."""

    day: date | None = None
    clock: time | None = None


def read(text: str, order: str) -> Written:
    try:
        day_text, clock, days_on = _split(text)
        day = _day(day_text, order) if day_text else None
    except (ValueError, OverflowError):
        raise NotUnderstood(f'"{text[:40]}" is not a date or a time.') from None
    if day and day < FIRST_REAL_DAY:
        return Written(None, clock if clock and (clock.hour or clock.minute) else None)
    return Written(day and day + timedelta(days_on), clock)


def readings(text: str) -> tuple[date | None, date | None]:
    """The day if the month comes first, and if it comes second. None where that is impossible."""
    try:
        return _both_ways(_split(text)[0])
    except (ValueError, OverflowError):
        return None, None


@lru_cache(maxsize=4096)
def _both_ways(text: str) -> tuple[date | None, date | None]:
    def attempt(order: str) -> date | None:
        with suppress(ValueError, OverflowError):
            return _day(text, order)
        return None

    return attempt("mdy"), attempt("dmy")


@lru_cache(maxsize=4096)
def _split(text: str) -> tuple[str, time | None, int]:
    """The date's text, the time of day, and 1 for 24:00, which ends that date."""
    text = " ".join(text[:80].lower().split())
    if _NUMBER.fullmatch(text):
        text = _spelled_out(text.replace(",", ".").removesuffix(".0"))
    elif ":" not in text:
        text = _DOTTED_CLOCK.sub(r" \1:\2:\3", text)
        if len(text) > 12:  # or else its last four digits are the year
            with suppress(ValueError):
                _day(text, "mdy" if text[0].isalpha() else "dmy")
                return text, None, 0
            text = _BARE_CLOCK.sub(lambda m: f" {m[1]}:{m[2]}:{m[3] or '00'}", text)
    found = _CLOCK.search(text)
    if not found:
        return text, None, 0
    hour, zone = int(found["hour"]), None
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    if found["sign"]:
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        zone = timezone(-offset if found["sign"] == "-" else offset)
    elif found["zone"]:
        zone = timezone(timedelta(hours=_ZONES[found["zone"]]))
    micro = int((found["part"] or "").ljust(6, "0")[:6])
    clock = time(hour * (hour != 24), int(found["minute"]), int(found["second"] or 0), micro, zone)
    return f"{text[: found.start()]} {text[found.end() :]}".strip(), clock, hour == 24


def _spelled_out(number: str) -> str:
    """A time with no separators, a spreadsheet's count of days, or a count from 1970."""
    whole, _, fraction = number.partition(".")
    if (len(whole) == 5 and whole >= "25000") or (whole == "0" and fraction):
        return str(_SPREADSHEET_EPOCH + timedelta(seconds=round(float(number) * 86400)))
    if len(whole) in (10, 13) and whole[0] == "1":
        return str(datetime.fromtimestamp(float(number) / 1000 ** (len(whole) == 13), UTC))
    if fraction:
        raise ValueError(number)
    digits = whole.zfill(max(4, len(whole) + len(whole) % 2))
    day, clock = (digits[:8], digits[8:]) if len(digits) >= 8 else ("", digits)
    return f"{day} {':'.join(re.findall('..', clock))}".strip()


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> date:
    parts = re.findall(r"\d+|[^\W\d_]+", _FILLER.sub(" ", text))
    if len(parts) == 1 and len(digits := parts[0]) == 8:
        year_first = digits[:2] in ("19", "20") and digits[4:6] <= "12"
        cuts = (4, 6) if year_first else (2, 4)
        parts = [digits[: cuts[0]], digits[cuts[0] : cuts[1]], digits[cuts[1] :]]
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        order = "ymd"
    elif first.isalpha():
        order = "mdy"
    elif second.isalpha() and (order != "ymd" or len(third) == 4):
        order = "dmy"
    named = dict(zip(order, parts, strict=True))
    month = _MONTHS.index(named["m"][:3]) + 1 if named["m"].isalpha() else int(named["m"])
    if len(named["y"]) not in (2, 4):
        raise ValueError(text)
    year = int(named["y"])
    if len(named["y"]) == 2:
        year += 2000 if year < 69 else 1900
    return date(year, month, int(named["d"]))

"""Hours that come round each week, such as weekday daytime, by the clock on the wall."""

import re
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import lru_cache

from dispatch.rules.errors import NotUnderstood

DAY = 24 * 60
WEEK = 7 * DAY
_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAYS = tuple(name[:3] for name in _NAMES)
_SPANS = {"weekday": "mon-fri", "weekend": "sat-sun"} | dict.fromkeys(
    ("daily", "all", "everyday"), "mon-sun"
)
_CLOCK = re.compile(r"(\d\d?)(?:[:.h]?([0-5]\d))?(?::00)? ?(?:([ap])\.?m?\.?|h|hrs)?", re.ASCII)
# A spreadsheet keeps a time as a part of a day, and may show it on the first day of its calendar.
_PART_OF_A_DAY = re.compile(r"0[.,](\d|\d{3,})", re.ASCII)
_FIRST_DAY = re.compile(r"\A(1899-12-3[01]|1900-01-0[01])[ t]?|\A1 day, ")


@dataclass(frozen=True)
class Hours:
    """`days` count from Monday, and are those on which the hours start. Times are in minutes."""

    days: frozenset[int]
    start: int
    length: int

    def cover(self, minute: int) -> bool:
        """Whether they hold this minute of the week."""
        return any((minute - day * DAY - self.start) % WEEK < self.length for day in self.days)

    @property
    def openings(self) -> list[int]:
        return sorted(day * DAY + self.start for day in self.days)

    @property
    def closings(self) -> list[int]:
        return [(minute + self.length) % WEEK for minute in self.openings]

    def overlap(self, other: "Hours") -> int | None:
        """A minute of the week that both hold."""
        starts = sorted([*self.openings, *other.openings])
        return next((at for at in starts if self.cover(at) and other.cover(at)), None)


@lru_cache(maxsize=512)
def hours(days: str, start: str, end: str) -> Hours:
    """An end before the start is on the next day. Equal times make a whole day."""
    opens, closes = read_time(start), read_time(end)
    return Hours(read_days(days), opens % DAY, (closes - opens) % DAY or DAY)


def minute_of_week(moment: datetime, zone: tzinfo) -> int:
    """By the wall clock, so hours keep their times of day across daylight saving."""
    wall = moment.astimezone(zone)
    return wall.weekday() * DAY + wall.hour * 60 + wall.minute


def is_running(days: str, start: str, end: str, moment: datetime, zone: tzinfo) -> bool:
    return hours(days, start, end).cover(minute_of_week(moment, zone))


def read_days(text: str) -> frozenset[int]:
    """`mon tue`, `Mon-Fri`, `Saturday, Sunday`, `fri to mon`, `weekdays` or `daily`."""
    plain = re.sub(r"\s*[-\u2013\u2014]\s*|\s+(?:to|thru|through)\s+", "-", text.lower())
    found: set[int] = set()
    for word in re.findall(r"[^\s,;/|&+]+", re.sub(r"\band\b|\.|(?<=every) ", "", plain)):
        first, dash, last = _SPANS.get(word.removesuffix("s"), word).partition("-")
        start = _day(first)
        length = (_day(last) - start) % 7 if dash else 0
        found.update((start + step) % 7 for step in range(length + 1))
    if not found:
        raise NotUnderstood("Give the days, such as: mon tue wed, or mon-fri.")
    return frozenset(found)


def _day(word: str) -> int:
    fitting = [n for n, name in enumerate(_NAMES) if f"{name}s".startswith(word)]
    if word == "weds":
        return 2
    if len(fitting) != 1:
        raise NotUnderstood(f'"{word[:40]}" is not a day. The days are: {" ".join(DAYS)}.')
    return fitting[0]


def read_time(text: str) -> int:
    """Minutes after midnight, from `18:00`, `1800`, `6 pm`, `noon` or `24:00`."""
    plain = " ".join(text.lower().split())
    plain = {"noon": "12", "midnight": "0"}.get(plain, _FIRST_DAY.sub("", plain) or "0")
    if _PART_OF_A_DAY.fullmatch(plain):
        return round(float(plain.replace(",", ".")) * DAY)
    if text.strip() and (clock := _CLOCK.fullmatch(plain)):
        hour, minute, half = int(clock[1]), int(clock[2] or 0), clock[3]
        if half and 1 <= hour <= 12:
            return (hour % 12 + 12 * (half == "p")) * 60 + minute
        if not half and hour * 60 + minute <= DAY:
            return hour * 60 + minute
    raise NotUnderstood(f'"{text[:40]}" is not a time of day such as 06:00, 1800 or 6 pm.')


def read_minute_of_week(text: str, today: int) -> int:
    """`tue 22:00`, or a time alone for that time `today`."""
    day, _, time = text.strip().partition(" ")
    if not time:
        return today * DAY + read_time(day) % DAY
    return _day(day.lower().strip(",.")) * DAY + read_time(time) % DAY


def written_days(text: str) -> str:
    return " ".join(DAYS[day] for day in sorted(read_days(text)))


def written_time(text: str) -> str:
    return _on_the_clock(read_time(text))


def in_words(minute: int) -> str:
    """A minute of the week: `Tuesday 22:00`."""
    return f"{_NAMES[minute // DAY].capitalize()} {_on_the_clock(minute % DAY)}"


def _on_the_clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"

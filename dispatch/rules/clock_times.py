"""Reads the time at which something happened or is due, as a dispatcher types it."""

import re
from datetime import UTC, datetime, time, timedelta, tzinfo

from dispatch.rules.errors import NotUnderstood

JUST_GONE = timedelta(hours=1)
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):?([0-5][0-9])(?::?([0-5][0-9]))?")
# In a query string, an offset's unescaped plus sign arrives as a space.
_LOST_PLUS = re.compile(r"(T[\d:.]+) (?=\d\d:?\d\d$)")


def read_past_time(text: str, zone: tzinfo, earliest: datetime, now: datetime) -> datetime:
    """`14:32`, `1432`, `14:32:05` or ISO 8601, which must fall between `earliest` and `now`.

    An hour that daylight saving repeats is refused if both readings fit; one it skips never fits.
    """
    slack = timedelta(seconds=1)
    if clock := _CLOCK.fullmatch(text.strip()):
        shown = time(*(int(part or 0) for part in clock.groups()))  # type: ignore[arg-type]
        today = now.astimezone(zone).date()
        walls = [datetime.combine(today - timedelta(days=back), shown) for back in (0, 1)]
        slack = slack if clock[3] else timedelta(minutes=1)
    else:
        try:
            walls = [datetime.fromisoformat(text.strip())]
        except ValueError:
            raise NotUnderstood(f'"{text[:40]}" is not a time such as 14:32 or 14:32:05.') from None
    for wall in (wall for wall in walls if 1900 < wall.year < 9999):
        fitting = {at for at in _moments(wall, zone) if earliest - slack < at <= now}
        if len(fitting) > 1:
            both = " or ".join(at.astimezone(zone).isoformat() for at in sorted(fitting))
            raise NotUnderstood(f"The clocks changed, so {text} came twice. Give {both}.")
        if fitting:
            return max(fitting.pop(), earliest)
    span = " and ".join(f"{at.astimezone(zone):%H:%M:%S}" for at in (earliest, now))
    raise NotUnderstood(f"{text[:40]} is not between the call and now ({span}).")


def read_past_moment(text: str, zone: tzinfo, now: datetime) -> datetime:
    """An ISO 8601 date and time, in `zone` unless it has an offset. A date alone is its start."""
    if (moment := _read_moment(text, zone)) > now:
        raise NotUnderstood(f"{text.strip()[:40]} is in the future. Give a past time.")
    return moment


def read_coming_time(text: str, zone: tzinfo, now: datetime) -> datetime:
    """A date and time, or the next time that the clock shows `14:32`.

    One that has only just gone by is a slip, and is left in the past rather than put off a day.
    """
    if clock := _CLOCK.fullmatch(text.strip()):
        shown = time(*(int(part or 0) for part in clock.groups()))  # type: ignore[arg-type]
        since = (now - JUST_GONE).astimezone(zone)
        text = f"{since.date() + timedelta(days=shown < since.time())} {shown}"
    elif not re.search(r"\d[T ]\d", text.upper()):
        raise NotUnderstood(f'"{text[:40]}" is not a time such as 14:30 or 2026-03-08 14:30.')
    return _read_moment(re.sub(r" (?=\d:)", " 0", text), zone)


def _read_moment(text: str, zone: tzinfo) -> datetime:
    text = text.strip()[:40]
    try:
        wall = datetime.fromisoformat(_LOST_PLUS.sub(r"\1+", text.upper()))
    except ValueError:
        wall = None
    if wall is None or not 1900 < wall.year < 9999:
        raise NotUnderstood(f'"{text}" is not a date such as 2026-03-08 or 2026-03-08 14:05.')
    moments = [at.astimezone(zone) for at in sorted(_moments(wall, zone))]
    if not moments:
        raise NotUnderstood(f"The clocks changed, so {text} never came in {zone}.")
    if len(moments) > 1:
        both = " or ".join(at.isoformat() for at in moments)
        raise NotUnderstood(f"The clocks changed, so {text} came twice. Give {both}.")
    return moments[0]


def _moments(wall: datetime, zone: tzinfo) -> set[datetime]:
    if wall.tzinfo:
        return {wall.astimezone(UTC)}
    readings = {wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
    return {at for at in readings if at.astimezone(zone).replace(tzinfo=None) == wall}

"""The times of one unit's run, and the order that they must keep."""

from collections.abc import Mapping
from datetime import datetime, timedelta, tzinfo

from dispatch.rules.errors import NotUnderstood

# By the word that a dispatcher types, in the usual order.
FIELDS = {
    "DISP": "dispatched_at",
    "ACK": "responding_at",
    "STG": "staged_at",
    "ONS": "on_scene_at",
    "TRN": "transporting_at",
    "DST": "at_destination_at",
    "AOR": "cleared_at",
}
Times = Mapping[str, datetime | None]


def in_words(field: str) -> str:
    return field.removesuffix("_at").replace("_", " ")


def after_all(at: datetime, times: Times, zone: tzinfo) -> datetime:
    """For a new status, which follows all that the unit has reported."""
    return _between(at, {field: known for field, known in times.items() if known}, {}, zone)


def in_its_place(field: str, at: datetime, times: Times, zone: tzinfo) -> datetime:
    """For a corrected or missing time. A unit that staged after arriving keeps that order."""
    usual, old = list(FIELDS.values()), times[field]
    earlier: dict[str, datetime] = {}
    later: dict[str, datetime] = {}
    for other, known in times.items():
        if known and other != field:
            by_name = usual.index(other) < usual.index(field)
            is_earlier = known < old if old and known != old else by_name
            (earlier if is_earlier else later)[other] = known
    return _between(at, earlier, later, zone)


def _between(
    at: datetime, earlier: Mapping[str, datetime], later: Mapping[str, datetime], zone: tzinfo
) -> datetime:
    def clash(side: str, field: str, known: datetime) -> NotUnderstood:
        shown, theirs = (f"{each.astimezone(zone):%H:%M:%S}" for each in (at, known))
        return NotUnderstood(f"{shown} is {side} it was {in_words(field)}, at {theirs}.")

    if earlier and at < (last := max(earlier.items(), key=lambda each: each[1]))[1]:
        # 14:30 may well mean 14:30:20.
        precision = timedelta(seconds=1 if at.second else 60)
        if last[1] - at >= precision:
            raise clash("before", *last)
        at = last[1]
    if later and at > (first := min(later.items(), key=lambda each: each[1]))[1]:
        raise clash("after", *first)
    return at

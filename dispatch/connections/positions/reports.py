"""What every format is read into, and who may send it."""

import ipaddress
import re
from datetime import UTC, datetime, timedelta
from functools import reduce
from operator import xor
from typing import NamedTuple

from django.conf import settings

from dispatch.region.models.fleet import TRACKER
from dispatch.rules.fixes import Dropped, Fix

DAY = timedelta(days=1)


class Unusable(Exception):
    def __init__(self, reason: Dropped) -> None:
        super().__init__(reason)
        self.reason = reason


class Sentence(NamedTuple):
    """It may give a fix, name a tracker, or do both or neither."""

    fix: Fix | None = None
    tracker: str = ""


class Report(NamedTuple):
    tracker: str
    fix: Fix
    sender: str


def listed_sender(text: str) -> str | None:
    """The address as an administrator would write it, if it may send positions."""
    try:
        address = ipaddress.ip_address(text.partition("%")[0])
    except ValueError:
        return None
    address = getattr(address, "ipv4_mapped", None) or address
    return str(address) if any(address in each for each in settings.AVL_SOURCES) else None


def checked_fix(latitude: float, longitude: float, at: datetime) -> Fix:
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise Unusable(Dropped.UNREADABLE)
    if latitude == longitude == 0:
        raise Unusable(Dropped.VOID)
    return Fix(latitude, longitude, at)


def checked_tracker(text: str) -> str:
    if (text := text.strip()) and not re.match(TRACKER, text):
        raise Unusable(Dropped.UNREADABLE)
    return text.upper()


def require_checksum(text: str, given: str) -> None:
    if reduce(xor, text.encode(), 0) != int(given, 16):
        raise Unusable(Dropped.CHECKSUM)


def nearest_moment(seconds: float, now: datetime) -> datetime:
    """For a time of the UTC day that has no date: just after midnight, 23:59 was yesterday."""
    if not 0 <= seconds <= DAY.total_seconds():
        raise Unusable(Dropped.UNREADABLE)
    midnight = now.astimezone(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
    today = midnight + timedelta(seconds=seconds)
    return today + DAY * round((now - today) / DAY)

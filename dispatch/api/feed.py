"""Reading changes with no gap. Triggers number them as their transactions commit.

Two commits can still overtake each other. So each holds an advisory lock, its mark, named by a
number below all of its changes, and a reader stops short of the lowest mark.
"""

import re
import struct
import time
import zlib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, Self

from django.db import connection
from django.db.models import Max, Value
from django.db.models.functions import Coalesce

from dispatch.api.models import Change
from dispatch.incidents.models import Entry

WAIT_FOR_COMMITS_SECONDS = 0.5

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_MARKS = 4078 << 48  # As in the migration's add_change().
_LOWEST_MARK = """
    SELECT min(mark) FROM (
        SELECT ((classid::bigint << 32) | objid::bigint) - %(marks)s::numeric AS mark FROM pg_locks
        WHERE locktype = 'advisory' AND objsubid = 1
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
    ) held WHERE mark BETWEEN 1 AND %(newest)s
"""


@dataclass(frozen=True)
class Cursor:
    """It holds the time too, since a restored database gives lost changes' numbers out again."""

    number: int
    at: datetime

    def __str__(self) -> str:
        packed = struct.pack(">qq", self.number, (self.at - _EPOCH) // _MICROSECOND)
        return f"{packed.hex()}{zlib.crc32(packed):08x}"

    @classmethod
    def read(cls, text: str) -> Self | None:
        if not re.fullmatch("[0-9a-f]{40}", text):
            return None
        number, microseconds = struct.unpack(">qq", bytes.fromhex(text[:32]))
        try:
            cursor = cls(number, _EPOCH + microseconds * _MICROSECOND)
        except OverflowError:
            return None
        return cursor if str(cursor) == text else None


def changes_after(cursor: Cursor | None, limit: int) -> list[dict[str, Any]]:
    rows = (
        Change.objects.filter(pk__gt=_last_read(cursor), pk__lte=_last_settled())
        .order_by("pk")
        .values(
            "pk",
            "at",
            kind=Coalesce("entry__kind", Value(Entry.Kind.UNIT_STATUS.value)),
            incident=Coalesce("entry__incident__number", "line__incident__number"),
            unit=Coalesce("entry__unit__code", "line__unit__code"),
        )
    )
    return [{**row, "cursor": Cursor(row["pk"], row["at"])} for row in rows[:limit]]


def _last_read(cursor: Cursor | None) -> int:
    """The cursor's own change or, if a restore or a failover lost that, the last that it kept."""
    if cursor is None:
        return 0
    earlier = Change.objects.filter(pk__lte=cursor.number, at__lte=cursor.at)
    return earlier.order_by("pk").values_list("pk", flat=True).last() or 0


def _last_settled() -> int:
    """The number up to which no change is still to come. It is read before the changes are."""
    newest: int = Change.objects.aggregate(newest=Max("pk", default=0))["newest"]
    # Waiting a moment lets a program find what it has just written itself.
    deadline = time.monotonic() + WAIT_FOR_COMMITS_SECONDS
    while (mark := _lowest_mark(newest)) and time.monotonic() < deadline:
        time.sleep(0.01)
    return mark or newest


def _lowest_mark(newest: int) -> int:
    with connection.cursor() as cursor:
        cursor.execute(_LOWEST_MARK, {"marks": _MARKS, "newest": newest})
        return int(cursor.fetchone()[0] or 0)

"""A unit's track, as its state holds it. Every route reads and writes positions through here."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db import connection

from dispatch.incidents.models import UnitState
from dispatch.rules.fixes import Fix, Track

_LAST = ("latitude", "longitude", "position_at")
_DOUBTED = ("doubted_latitude", "doubted_longitude", "doubted_at")
# `bulk_update` would spend a hundred times as long in Python, with the units locked.
_SAVE = """
UPDATE incidents_unitstate AS state
SET (latitude, longitude, position_at, doubted_latitude, doubted_longitude, doubted_at, doubts)
    = (new.north, new.east, new.at, new.odd_north, new.odd_east, new.odd_at, new.doubts)
FROM unnest(
    %s::bigint[], %s::float8[], %s::float8[], %s::timestamptz[],
    %s::float8[], %s::float8[], %s::timestamptz[], %s::smallint[]
) AS new (unit, north, east, at, odd_north, odd_east, odd_at, doubts)
WHERE state.unit_id = new.unit
"""


def lock_tracks(units: Collection[int], *, skip_locked: bool = False) -> dict[int, Track]:
    states = UnitState.objects.filter(unit__in=units).order_by("pk")
    locked = states.select_for_update(no_key=True, skip_locked=skip_locked)
    rows = locked.values_list("unit", "doubts", *_LAST, *_DOUBTED)
    return {row[0]: Track(_fix(*row[2:5]), _fix(*row[5:]), row[1]) for row in rows}


def save_tracks(tracks: Mapping[int, Track]) -> None:
    none = (None, None, None)
    rows = [(key, *(t.last or none), *(t.doubted or none), t.doubts) for key, t in tracks.items()]
    if rows:
        with connection.cursor() as cursor:
            cursor.execute(_SAVE, [list(column) for column in zip(*rows, strict=True)])


def _fix(*columns: Any) -> Fix | None:
    return None if None in columns else Fix(*columns)

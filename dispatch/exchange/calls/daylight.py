"""Local times as instants, when the clocks may have changed during the call."""

from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo
from itertools import pairwise, product

Times = Sequence[datetime | None]

# Clocks that disagree put steps a little out of order, so that is unlikely but not impossible.
_BACKWARDS_WEIGHT = 30


def instants(
    opening: Times, runs: Sequence[Times], closed: datetime | None, zone: tzinfo
) -> tuple[Times, list[Times], datetime | None]:
    """In UTC. A time in the repeated hour is read so that the steps are in order and closest.

    Each unit's times run from the call's `opening` times to its close.
    """
    choices = [[_ways(at, zone) for at in run] for run in runs]

    def best(start: Times, end: datetime | None) -> tuple[float, list[Times]]:
        chosen: list[Times] = [
            min(product(*run), key=lambda times: _strain([*start, *times, end])) for run in choices
        ]
        return sum(_strain([*start, *times, end]) for times in chosen or [()]), chosen

    frames = list(product(*(_ways(at, zone) for at in (*opening, closed))))
    if len(frames) == 1 and all(len(ways) == 1 for run in choices for ways in run):
        return frames[0][:-1], [[ways[0] for ways in run] for run in choices], frames[0][-1]
    *start, end = min(frames, key=lambda frame: best(frame[:-1], frame[-1])[0])
    return start, best(start, end)[1], end


def _ways(at: datetime | None, zone: tzinfo) -> Times:
    if at is None or at.tzinfo:
        return (at and at.astimezone(UTC),)
    first = at.replace(tzinfo=zone)
    second = first.replace(fold=1)
    if first.utcoffset() == second.utcoffset():
        return (first.astimezone(UTC),)
    return first.astimezone(UTC), second.astimezone(UTC)


def _strain(times: Times) -> float:
    gaps = ((after - before).total_seconds() for before, after in pairwise(filter(None, times)))
    return sum(gap if gap >= 0 else -gap * _BACKWARDS_WEIGHT for gap in gaps)

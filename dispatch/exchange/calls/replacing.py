"""How a file differs from the stored calls that it repeats."""

from collections import Counter
from datetime import datetime, timedelta, tzinfo
from typing import Any

from dispatch.exchange.calls.bulk import Values
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction, Station, Unit

ANSWERS = {"no": "keep the stored calls", "yes": "replace them with the file's"}
_NAMED: dict[str, Any] = {
    "nature_id": Nature,
    "jurisdiction_id": Jurisdiction,
    "unit_id": Unit,
    "station_id": Station,
}
# Each of these changes only with the column that it follows from.
_FOLLOWS = {
    "priority": ("nature_id",),
    "location_verified": ("latitude",),
    "zone_id": ("latitude", "longitude", "jurisdiction_id"),
    "received_known": ("received_at",),
}


def changes(stored: Values, given: Values) -> Values:
    """What the file leaves blank, or gives less exactly, stays as it is."""
    found = {
        name: value
        for name, value in given.items()
        if name not in _FOLLOWS and value not in (None, "") and _differs(stored[name], value)
    }
    following = (name for name, causes in _FOLLOWS.items() if found.keys() & causes)
    return found | {name: given[name] for name in following}


def _differs(stored: Any, given: Any) -> bool:
    if isinstance(stored, datetime):
        slack = timedelta(seconds=1 if given.second or given.microsecond else 60)
        return bool(abs(stored - given) >= slack)
    if isinstance(stored, float):
        return bool(abs(stored - given) > 1e-4)
    return bool(stored != given)


class Tally:
    """How many calls differ in each column, with the first as an example."""

    def __init__(self, zone: tzinfo) -> None:
        self._zone = zone
        self._calls: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def add(self, number: str, rows: list[tuple[Values, Values]]) -> None:
        """`rows` are a call and its runs as they are stored, each with its changes."""
        found = {name: (was[name], new[name]) for was, new in rows for name in new}
        for name in (name for name in found if name not in _FOLLOWS):
            self._calls[name] += 1
            if name not in self._examples:
                before, after = (self._shown(name, value) for value in found[name])
                self._examples[name] = f"{number}: {before} → {after}{_shift(*found[name])}"

    def lines(self) -> list[str]:
        return [
            f"{_label(name)} differs in {calls} call{'s' * (calls != 1)},"
            f" such as {self._examples[name]}."
            for name, calls in self._calls.most_common()
        ]

    def _shown(self, name: str, value: Any) -> str:
        if isinstance(value, datetime):
            return f"{value.astimezone(self._zone):%Y-%m-%d %H:%M:%S %Z}"
        if name in _NAMED:
            return str(_NAMED[name].objects.get(pk=value).code)
        return "(blank)" if value in (None, "") else str(value)


def _label(name: str) -> str:
    words = name.removesuffix("_id").replace("_", " ")
    return f"The {words.removesuffix(' at')} time" if name.endswith("_at") else f"The {words}"


def _shift(before: Any, after: Any) -> str:
    if not isinstance(before, datetime):
        return ""
    hours = (after - before) / timedelta(hours=1)
    if hours % 0.5 or abs(hours) > 24:
        return ""
    return f" ({abs(hours):g} hour{'s' * (abs(hours) != 1)} {'later' if hours > 0 else 'earlier'})"

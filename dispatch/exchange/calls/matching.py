"""Which of a file's calls are here already, and the numbers of the others."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta, tzinfo
from functools import partial
from itertools import count

from dispatch.exchange.calls.assembling import PastCall
from dispatch.exchange.calls.bulk import Values
from dispatch.exchange.calls.names import Names, as_code
from dispatch.exchange.calls.sameness import MINUTE, Place, same_address, same_clock, same_place
from dispatch.incidents.models import Incident

OTHER_NATURE = {"another": "other calls", "same": "the same calls"}
# What a file can say of a call, and so what a later one can replace.
GIVEN = (
    *("nature_id", "priority", "address", "latitude", "longitude", "location_verified"),
    *("jurisdiction_id", "zone_id", "received_at", "received_known", "answered_at", "entered_at"),
    *("closed_at", "disposition"),
)


class Matcher:
    def __init__(self, names: Names, zone: tzinfo, natures_change: bool) -> None:
        """If `natures_change`, a call with the same id, minute and place may have another."""
        self._names, self._zone, self._natures_change = names, zone, natures_change
        self.other_natures = 0  # how many calls that decided

    def sort_out(
        self, calls: Sequence[PastCall]
    ) -> tuple[dict[str, PastCall], list[tuple[Values, PastCall]]]:
        """The new calls by their numbers, and the others with their stored rows."""
        stored = _stored({call.id for call in calls})
        taken = {row["number"] for rows in stored.values() for row in rows}
        new, known = {}, []
        for call in calls:
            rows = stored[call.id]
            rows.sort(key=partial(_apart, call))
            if same := next((row for row in rows if self._is_same(call, row)), None):
                rows.remove(same)
                known.append((same, call))
            else:
                numbers = (_number(call.id, turn) for turn in count(1))
                new[next(n for n in numbers if n not in taken and n not in new)] = call
        return new, known

    def _is_same(self, call: PastCall, row: Values) -> bool:
        if row["origin"] != Incident.Origin.IMPORTED:
            return False
        point = None if row["latitude"] is None else (row["latitude"], row["longitude"])
        places = Place(call.address, call.point), Place(row["address"], point)
        apart = _apart(call, row)
        # At the same minute and address, a point that moved was read in another projection.
        here = (apart < MINUTE and same_address(*places)) or same_place(*places)
        if here is False:
            return False
        if not self._names.may_be(call.nature, call.nature_code, row["nature_id"]):
            self.other_natures += apart < MINUTE
            return apart < MINUTE and self._natures_change
        is_exact = row["received_known"] and call.opening[0]
        if apart <= (timedelta(hours=1) * bool(here) if is_exact else timedelta(days=1)):
            return True
        return same_clock(call.began_at.astimezone(self._zone), row["received_at"])


def _apart(call: PastCall, row: Values) -> timedelta:
    received_at: datetime = row["received_at"]
    return abs(call.began_at - received_at)


def _number(key: str, turn: int) -> str:
    """Live numbers are all digits. An id is H-id, or H2-id and so on if another call has that."""
    prefix = f"H{turn}-" if turn > 1 else "H-"
    return prefix + as_code(key, 40 - len(prefix))


def _stored(ids: Iterable[str]) -> dict[str, list[Values]]:
    """By id. It looks past a free number, which a call that was taken back may have left."""
    found: dict[str, list[Values]] = defaultdict(list)
    last = dict.fromkeys(ids, 0)
    for turn in count(1):
        wanted = defaultdict(list)
        for key in (key for key, seen in last.items() if turn <= seen + 2):
            wanted[_number(key, turn)].append(key)
        if not wanted:
            break
        rows = Incident.objects.filter(number__in=wanted)
        for row in rows.values("id", "number", "origin", *GIVEN):
            for key in wanted[row["number"]]:
                found[key].append(dict(row))
                last[key] = turn
    return found

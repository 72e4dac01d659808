"""What a few columns of every row held over time, for judging many past calls at once.

What was first recorded also stands for all time before, which imported calls need.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import groupby
from operator import itemgetter
from typing import Generic, TypeVar

from dispatch.audit.past import Row

Value = TypeVar("Value")

ALWAYS = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Versions(Generic[Value]):
    """Each value holds from its start until the next start. The first start is `ALWAYS`."""

    starts: list[datetime]
    values: list[Value]

    def at(self, moment: datetime) -> Value:
        return self.values[bisect_right(self.starts, moment) - 1]


def derived(value_at: Callable[[datetime], Value], moments: Iterable[datetime]) -> Versions[Value]:
    """The versions of something that can change only at these moments."""
    found = Versions([ALWAYS], [value_at(ALWAYS)])
    for moment in sorted(set(moments) - {ALWAYS}):
        if (value := value_at(moment)) != found.values[-1]:
            found.starts.append(moment)
            found.values.append(value)
    return found


def versions_of(model: type[Row], *columns: str) -> dict[int, Versions[Row]]:
    """By key, in two queries. The rows are for reading, and hold only these columns."""
    edited = model.history.filter(history_type="~").values("id")
    records = model.history.filter(id__in=edited).order_by("id", "history_id")
    recorded = {
        key: [(at, values) for _key, at, *values in own]
        for key, own in groupby(records.values_list("id", "history_date", *columns), itemgetter(0))
    }
    found = {}
    for key, *today in model._default_manager.values_list("pk", *columns):
        changes = recorded.get(key, [(ALWAYS, today)])
        changes[-1] = (changes[-1][0], today)  # A bulk write leaves no history.
        own = found[key] = Versions[Row]([], [])
        for values, same in groupby(changes, itemgetter(1)):
            since = next(same)[0] if own.starts else ALWAYS
            # If the clock was set back between two edits, the later edit stands.
            while len(own.starts) > 1 and own.starts[-1] >= since:
                del own.starts[-1], own.values[-1]
            own.starts.append(since)
            own.values.append(model(pk=key, **dict(zip(columns, values, strict=True))))
    return found

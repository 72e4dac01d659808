"""Which records a report covers, and the ways to divide them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple

from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction, Station, Unit


class Group(NamedTuple):
    key: int | None  # as the database has it
    code: str  # as a URL has it
    label: str


NO_UNIT = Group(None, "-", "No unit sent")


@dataclass(frozen=True)
class Dimension:
    name: str
    label: str
    sql: str
    model: Any = None
    # A unit's part is narrowed last: who arrived first depends on the other units too.
    of_unit: bool = False

    def groups(self, keys: Collection[int | None]) -> list[Group]:
        """In the order that they are shown."""
        known = sorted(key for key in keys if key is not None)
        if self.model:
            rows = self.model.objects.filter(pk__in=known)
            groups = [Group(row.pk, row.code, str(row)) for row in rows]
        elif self is HOUR:
            groups = [Group(hour, str(hour), f"{hour:02}:00") for hour in known]
        else:
            months = {key: f"{key // 100:04}-{key % 100:02}" for key in known}
            groups = [Group(key, month, month) for key, month in months.items()]
        return [*groups, NO_UNIT] if None in keys else groups


_LOCAL = "i.received_at AT TIME ZONE policy.zone"

JURISDICTION = Dimension("jurisdiction", "Jurisdiction", "i.jurisdiction_id", Jurisdiction)
STATION = Dimension("station", "Station", "station_id", Station, of_unit=True)
UNIT = Dimension("unit", "Unit", "unit_id", Unit, of_unit=True)
NATURE = Dimension("nature", "Nature", "i.nature_id", Nature)
HOUR = Dimension("hour", "Hour", f"date_part('hour', {_LOCAL})::int")
MONTH = Dimension("month", "Month", f"to_char({_LOCAL}, 'YYYYMM')::int")
PROVIDER = Dimension("provider", "Units of", "provider_id", Jurisdiction, of_unit=True)

BREAKDOWNS = (JURISDICTION, STATION, UNIT, NATURE, HOUR, MONTH)
DIMENSIONS = {dimension.name: dimension for dimension in (*BREAKDOWNS, PROVIDER)}


@dataclass(frozen=True)
class Scope:
    """Calls received from `after` until just before `before`."""

    after: datetime
    before: datetime
    only: Mapping[Dimension, Group] = field(default_factory=dict)
    simulated: bool = False  # whether simulated calls count
    aid: bool = False  # only units from a station outside the call's jurisdiction

    def narrowed(self, dimension: Dimension, group: Group) -> "Scope":
        return replace(self, only={**self.only, dimension: group})

    def by_its_units(self) -> "Scope":
        """In place of a jurisdiction's calls, its units' runs, wherever they went."""
        only = {PROVIDER if each is JURISDICTION else each: row for each, row in self.only.items()}
        return replace(self, only=only)

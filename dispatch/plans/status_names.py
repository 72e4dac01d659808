"""Each agency's names for unit statuses. A unit goes by those of its home station."""

from functools import cached_property

from dispatch.plans.models import StatusName
from dispatch.region.models import Jurisdiction, Station, Unit
from dispatch.rules.statuses import UnitStatus


class StatusNames:
    """Reads each table at most once, so keep one for a whole page or action."""

    def of(self, unit: Unit, status: str) -> str:
        return self.within(self._owners[unit.station_id] if self._names else None, status)

    def within(self, jurisdiction_id: int | None, status: str) -> str:
        return self._names.get((jurisdiction_id, status)) or UnitStatus(status).words

    @cached_property
    def _names(self) -> dict[tuple[int | None, str], str]:
        rows = list(StatusName.objects.filter(retired=False))
        return {
            (jurisdiction.pk, row.status): row.name
            for jurisdiction in (Jurisdiction.linked() if rows else ())
            for source in reversed(jurisdiction.lineage)
            for row in rows
            if row.jurisdiction_id == source.pk
        }

    @cached_property
    def _owners(self) -> dict[int, int]:
        return dict(Station.objects.values_list("pk", "jurisdiction"))


def status_name(unit: Unit, status: str) -> str:
    return StatusNames().of(unit, status)

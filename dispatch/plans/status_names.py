"""Each agency's names for unit statuses. A unit goes by those of its home station."""

from functools import cached_property

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.plans.models import StatusName
from dispatch.region.models import Jurisdiction, Unit
from dispatch.region.roster import Post, roster
from dispatch.rules.statuses import UnitStatus


class StatusNames:
    """Keep one for a whole page."""

    def of(self, unit: Unit, status: str) -> str:
        post = self._posts.get(unit.station_id) if self._names else None
        return self.within(post.jurisdiction_id if post else None, status)

    def within(self, jurisdiction_id: int | None, status: str) -> str:
        return self._names.get((jurisdiction_id, status)) or UnitStatus(status).words

    @cached_property
    def _names(self) -> dict[tuple[int | None, str], str]:
        return _in_force()

    @cached_property
    def _posts(self) -> dict[int, Post]:
        return roster().posts


@cached_until_edit
def _in_force() -> dict[tuple[int | None, str], str]:
    rows = list(StatusName.objects.filter(retired=False))
    return {
        (jurisdiction.pk, row.status): row.name
        for jurisdiction in (Jurisdiction.linked() if rows else ())
        for source in reversed(jurisdiction.lineage)
        for row in rows
        if row.jurisdiction_id == source.pk
    }


def status_name(unit: Unit, status: str) -> str:
    return StatusNames().of(unit, status)

"""Whose units may respond where: automatic, enhanced, one-way and approved mutual aid."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from dispatch.region.models import Jurisdiction, Zone

NEEDS_APPROVAL = "mutual aid, not approved"


@dataclass(frozen=True)
class Aid:
    """Sets of jurisdiction keys. Any other's units need no approval and count as usual."""

    needs_approval: Collection[int] = ()
    one_way: Collection[int] = ()

    @classmethod
    def at(cls, where: Jurisdiction, zones: Iterable[Zone], approved: Collection[int]) -> "Aid":
        return cls.among(Jurisdiction.linked(), where, zones, approved)

    @classmethod
    def among(
        cls,
        everyone: Collection[Jurisdiction],
        where: Jurisdiction,
        zones: Iterable[Zone],
        approved: Collection[int] = (),
    ) -> "Aid":
        group = {row.pk: row.policy.aid_group for row in everyone}
        enhanced = {code for zone in zones for code in zone.enhanced_aid}
        lends = {code for zone in zones for code in zone.one_way_aid}
        welcome = {group[where.pk], *(group[row.pk] for row in everyone if row.code in enhanced)}
        outsiders = [r for r in everyone if group[r.pk] not in welcome and r.pk not in approved]
        return cls(
            needs_approval={row.pk for row in outsiders if row.code not in lends},
            one_way={row.pk for row in outsiders if row.code in lends},
        )

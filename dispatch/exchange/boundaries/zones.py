"""Makes a zone of a first-due outline."""

import re
from collections.abc import Callable
from functools import cached_property
from itertools import count

from dispatch.exchange.boundaries.owners import Owners, plain
from dispatch.exchange.boundaries.reading import Outline
from dispatch.geo.shapes import Area, area_of
from dispatch.region.models import Boundary, Jurisdiction, Station, User, Zone, ZoneGroup
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import normal_code

_LONGEST_CODE = 20


class ZoneMaker:
    def __init__(self, user: User | None, note: Callable[[str], None]) -> None:
        self._user, self._note, self._owners = user, note, Owners()
        self._taken = {*Zone.objects.values_list("code", flat=True)}
        self._taken.update(ZoneGroup.objects.values_list("code", flat=True))

    def new(self, outline: Outline, area: Area) -> Zone:
        """Not yet saved."""
        given, station = outline.code, self.station(outline)
        jurisdiction = outline.jurisdiction or self._holder(area)
        if not outline.station and (namesake := self._owners.stations.one(given)):
            # A neighbour's Station 1 is not first due in our zone 1.
            is_ours = jurisdiction and jurisdiction in namesake.jurisdiction.lineage
            if is_ours or area.covers((namesake.latitude, namesake.longitude)):
                station = namesake
        if not (jurisdiction := jurisdiction or (station.jurisdiction if station else None)):
            raise NotUnderstood(
                "No jurisdiction's outline holds it. Say whose it is, with"
                " --set jurisdiction=CODE or --map jurisdiction=COLUMN."
            )
        code, is_whole = self._code(given)
        name = outline.name or (f"Zone {given}" if given == code else given)
        return Zone(
            code=code,
            # Where the code had to be changed, the name is how the next import finds the zone.
            name=(name if is_whole else given)[:100],
            jurisdiction=jurisdiction,
            station_order=[station.code] if station else [],
        )

    def station(self, outline: Outline) -> Station | None:
        station = self._owners.stations.one(outline.station)
        if outline.station and not station:
            self._note(f'No station is "{outline.station[:60]}": {outline.code[:60]} has no order.')
        return station

    @cached_property
    def _limits(self) -> list[tuple[Jurisdiction, Area]]:
        drawn = Boundary.objects.filter(retired=False, jurisdiction__retired=False)
        limits = [
            (row.jurisdiction, area_of(row.outline))
            for row in drawn.select_related("jurisdiction")
            if row.jurisdiction
        ]
        return sorted(limits, key=lambda pair: pair[1].square_miles)

    def _holder(self, area: Area) -> Jurisdiction | None:
        """The smallest that has most of it, else the only one that it can be."""
        ground = area.geometry
        for jurisdiction, limits in self._limits:
            if 2 * limits.geometry.intersection(ground).area > ground.area:
                return jurisdiction
        if len(in_use := self._owners.jurisdictions.rows) == 1:
            return in_use[0]
        return self._user.jurisdiction if self._user else None

    def _code(self, given: str) -> tuple[str, bool]:
        """A valid one that is free, and whether it has all of what was given."""
        whole = re.sub(r"[^A-Z0-9_]+", "-", normal_code(given)).strip("-_") or "ZONE"
        if Zone.objects.filter(code=whole, retired=True).exists():
            raise NotUnderstood(f"Zone {whole} is retired. Restore it first.")
        endings = (f"-{number}" if number > 1 else "" for number in count(1))
        codes = (whole[: _LONGEST_CODE - len(ending)].rstrip("-") + ending for ending in endings)
        code = next(each for each in codes if each not in self._taken)
        self._taken.add(code)
        if code != normal_code(given):
            self._note(f'"{given[:60]}" is given the code {code}.')
        return code, plain(code) == plain(given)

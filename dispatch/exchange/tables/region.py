"""The region's tables that have rules of their own."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from statistics import median_low
from zoneinfo import ZoneInfo

from dispatch.exchange.sheets.reading import Sheet, SheetRow, read_sheet
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.columns import Column
from dispatch.exchange.tables.staged import StagedRow
from dispatch.exchange.tables.table import Table
from dispatch.region.models import Capability, Channel, Jurisdiction, Station, Zone
from dispatch.region.permissions import may_add
from dispatch.rules.distance import miles_between
from dispatch.rules.notation import normal_code

REGIONS = Path(__file__).parent.parent / "regions"
DEFAULTS = REGIONS / "defaults"
REGION_MILES = 300
ZONE_DEGREES = 60  # No place lies this far from the meridian of its clocks.


class JurisdictionTable(Table):
    def in_order(self, sheet: Sheet, catalog: Catalog) -> list[SheetRow]:
        """Parents before their children."""
        records = [(normal_code(record.cells["code"]), record) for record in sheet.records]
        parents = {code: [normal_code(record.cells.get("parent", ""))] for code, record in records}
        parents.pop("", None)
        try:
            order = {code: n for n, code in enumerate(TopologicalSorter(parents).static_order())}
        except CycleError as error:
            cycle = error.args[1][::-1]
            cause = f"Parents may not form a cycle: {' → '.join(cycle)}."
            sheet.error(cause, dict(records)[cycle[0]].row, "parent")
            catalog.refuse_all(Jurisdiction)
            return []
        return [record for code, record in sorted(records, key=lambda r: order.get(r[0], 0))]

    def validate(self, draft: StagedRow) -> None:
        """Left to `review`: a jurisdiction names channels, and channels name jurisdictions."""

    def review(self, saved: Sequence[StagedRow]) -> None:
        for draft in saved:
            with draft.checking():
                draft.catalog.excuse([Channel], draft.row.tactical_channels)
                draft.row.refresh_from_db()
                super().validate(draft)


class ZoneTable(Table):
    def validate(self, draft: StagedRow) -> None:
        """Left to `review`: a zone's station order names stations, which are read after it."""

    def review(self, saved: Sequence[StagedRow]) -> None:
        for draft in saved:
            with draft.checking():
                draft.catalog.excuse([Station], draft.row.station_order)
                super().validate(draft)


class ZoneGroupTable(Table):
    def validate(self, draft: StagedRow) -> None:
        draft.catalog.excuse([Zone], draft.row.zones)
        super().validate(draft)


class ScheduleTable(Table):
    @cached_property
    def columns(self) -> dict[str, Column]:
        """Python keeps the word `from` for itself, so the fields have other names."""
        columns = super().columns
        for name, heading in (("starts", "from"), ("ends", "to")):
            columns[name] = Column(columns[name].field, heading)
        return columns


class LocatedTable(Table):
    """Refuses a point that would be in the region but for a common slip."""

    def review(self, saved: Sequence[StagedRow]) -> None:
        if not saved:
            return
        stations = saved[0].catalog.rows(Station).values()
        touched = {draft.row for draft in saved}
        trusted = [row for row in stations if row not in touched]
        anchors = trusted or stations or touched
        middle = median_low((row.latitude, row.longitude) for row in anchors)
        for draft in saved:
            point = draft.row.latitude, draft.row.longitude
            cause = _slip(*point, middle)
            if not cause and not trusted:  # Every row may have the same slip.
                cause = _slip_by_the_clock(*point, draft.row.jurisdiction)
            if cause:
                draft.refuse(cause, "longitude")


def _slip(latitude: float, longitude: float, middle: tuple[float, float]) -> str:
    def in_region(north: float, east: float) -> bool:
        return miles_between(north, east, *middle) < REGION_MILES

    if latitude == longitude == 0:
        return "0, 0 is in the Atlantic Ocean: the coordinates are missing."
    if in_region(latitude, longitude):
        return ""
    far = f"{latitude}, {longitude} is far from the region's stations."
    if in_region(longitude, latitude):
        return f"{far} Latitude and longitude look swapped."
    if in_region(latitude, -longitude) or in_region(-latitude, longitude):
        return f"{far} A minus sign looks missing or extra."
    return ""


def _slip_by_the_clock(latitude: float, longitude: float, jurisdiction: Jurisdiction) -> str:
    zone = next((row.timezone for row in jurisdiction.lineage if row.timezone), "")
    if "/" not in zone or zone.startswith("Etc/"):  # UTC is kept anywhere
        return ""
    offset = datetime.now(ZoneInfo(zone)).utcoffset()
    meridian = offset.total_seconds() / 240 if offset else 0  # four minutes to a degree

    def in_zone(east: float) -> bool:
        return abs((east - meridian + 180) % 360 - 180) < ZONE_DEGREES

    if in_zone(longitude):
        return ""
    far = f"{latitude}, {longitude} is far from the time zone {zone}."
    if in_zone(-longitude) and in_zone(latitude):
        return f"{far} Latitude and longitude look swapped, or a minus sign is missing or extra."
    if in_zone(latitude):
        return f"{far} Latitude and longitude look swapped."
    return f"{far} A minus sign looks missing or extra." if in_zone(-longitude) else ""


class UnitTable(Table):
    def fill(self, draft: StagedRow) -> None:
        """A capability that is not on file is created, even for a refused row: plans name it."""
        super().fill(draft)
        if draft.user and not may_add(draft.user, Capability):
            return
        for code in draft.row.capabilities:
            if code not in draft.catalog.named(Capability):
                usual = _usual_capabilities().get(code, {})
                rank = int(usual["rank"]) if usual.get("rank") else None
                created = Capability.objects.create(
                    code=code, name=usual.get("name", ""), rank=rank
                )
                draft.catalog.keep(created)
                draft.noter("capabilities")(f"Created the new capability {code}.")


@cache
def _usual_capabilities() -> dict[str, dict[str, str]]:
    path = DEFAULTS / "capabilities.csv"
    sheet = read_sheet(path.name, path.read_bytes(), {"capability": (), "name": (), "rank": ()})
    return {record.cells["capability"]: record.cells for record in sheet.records}

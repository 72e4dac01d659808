"""The region's tables that have rules of their own."""

from collections.abc import Sequence
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from statistics import median_low

from dispatch.exchange.sheets.reading import Sheet, SheetRow, read_sheet
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.columns import Column
from dispatch.exchange.tables.staged import StagedRow
from dispatch.exchange.tables.table import Table
from dispatch.region.extent import check_point, point_of
from dispatch.region.models import Capability, Channel, Jurisdiction, Station, Zone
from dispatch.region.permissions import may_add
from dispatch.rules.distance import miles_between
from dispatch.rules.notation import normal_code

REGIONS = Path(__file__).parent.parent / "regions"
DEFAULTS = REGIONS / "defaults"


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
    """Refuses a point far from the region. Stations that come together cannot vouch for that."""

    def review(self, saved: Sequence[StagedRow]) -> None:
        moved = [draft for draft in saved if point_of(draft.row) != point_of(draft.old)]
        unproven = {draft.row.pk for draft in moved if self.model is Station}
        # Outward from the middle, so that each station that passes can vouch for the next.
        for draft in _from_the_middle(moved, unproven):
            with draft.checking("longitude"):
                check_point(draft.row, draft.old, unproven)
                unproven.discard(draft.row.pk)


def _from_the_middle(moved: list[StagedRow], unproven: set[int]) -> list[StagedRow]:
    if not unproven:
        return moved
    stations = moved[0].catalog.rows(Station).values()
    points = [(row.latitude, row.longitude) for row in stations]
    middle = median_low(north for north, _ in points), median_low(east for _, east in points)
    return sorted(moved, key=lambda d: miles_between(d.row.latitude, d.row.longitude, *middle))


class UnitTable(Table):
    def fill(self, draft: StagedRow) -> None:
        """A capability that is not on file is created, even for a refused row: plans name it."""
        super().fill(draft)
        if draft.user and not may_add(draft.user, Capability):
            return
        for code in draft.row.capabilities:
            if code not in draft.catalog.named(Capability):
                usual = usual_capabilities().get(code, {})
                rank = int(usual["rank"]) if usual.get("rank") else None
                created = Capability.objects.create(
                    code=code, name=usual.get("name", ""), rank=rank
                )
                draft.catalog.keep(created)
                draft.noter("capabilities")(f"Created the new capability {code}.")


@cache
def usual_capabilities() -> dict[str, dict[str, str]]:
    path = DEFAULTS / "capabilities.csv"
    sheet = read_sheet(path.name, path.read_bytes(), {"capability": (), "name": (), "rank": ()})
    return {record.cells["capability"]: record.cells for record in sheet.records}

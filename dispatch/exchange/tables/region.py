"""The region's tables that have rules of their own."""

from collections.abc import Sequence
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from statistics import median_low

from dispatch.exchange.sheets.reading import Record, Sheet, read_sheet
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.draft import Draft
from dispatch.exchange.tables.table import Table
from dispatch.region.models import Capability, Channel, Jurisdiction, Station
from dispatch.rules.distance import miles_between
from dispatch.rules.notation import normal_code

REGIONS = Path(__file__).parent.parent / "regions"
DEFAULTS = REGIONS / "defaults"
REGION_MILES = 300


class JurisdictionTable(Table):
    def in_order(self, sheet: Sheet, catalog: Catalog) -> list[Record]:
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

    def validate(self, draft: Draft) -> None:
        """Left to `review`: a jurisdiction names channels, and channels name jurisdictions."""

    def review(self, saved: Sequence[Draft]) -> None:
        for draft in saved:
            with draft.checking():
                draft.catalog.excuse([Channel], draft.row.tactical_channels)
                draft.row.refresh_from_db()
                super().validate(draft)


class LocatedTable(Table):
    """Refuses a point that would be in the region but for a common slip."""

    def review(self, saved: Sequence[Draft]) -> None:
        if not saved:
            return
        stations = saved[0].catalog.rows(Station).values()
        touched = {draft.row for draft in saved}
        anchors = [row for row in stations if row not in touched] or stations or touched
        middle = median_low((row.latitude, row.longitude) for row in anchors)
        for draft in saved:
            if cause := _slip(draft.row.latitude, draft.row.longitude, middle):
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


class UnitTable(Table):
    def fill(self, draft: Draft) -> None:
        """A capability that is not on file is created, even for a refused row: plans name it."""
        super().fill(draft)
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

"""A row's latitude and longitude, from a geometry, a pair in one cell, or projected columns."""

from contextlib import suppress

from dispatch.exchange.published.listing import Listing
from dispatch.exchange.sheets.values import degrees
from dispatch.exchange.sources.geometry import PAIR, Geometries, Point
from dispatch.exchange.sources.projections import to_degrees
from dispatch.exchange.sources.table import GEOMETRY
from dispatch.rules.distance import miles_between
from dispatch.rules.errors import NotUnderstood

MOVED_MILES = 1


def locate(listing: Listing) -> None:
    if not listing.is_located:
        return
    sheet, job = listing.sheet, listing.job
    geometries = Geometries(job, listing.source, listing.found)
    crs = job.answer("crs")
    is_projected = bool(crs) or any(each.name == "crs" for each in job.findings.questions)
    if crs:
        to_degrees(crs)  # An unknown one is one error, and not one for each row.
    absent, faulty = {}, set()
    for record in sheet.records:
        cells = record.cells
        given = any(cells.get(name) for name in (GEOMETRY, "latitude", "longitude"))
        if not given and not listing.is_ours:
            absent[record.row] = "it has no coordinates."
        elif pair := PAIR.search(cells.get(GEOMETRY, "")):
            is_wkt = cells[GEOMETRY].upper().startswith(("POINT", "MULTIPOINT", "SRID"))
            if not is_wkt:
                cells["latitude"], cells["longitude"] = pair.groups()
                del cells[GEOMETRY]
        if given and (GEOMETRY in cells or (is_projected and GEOMETRY not in listing.found)):
            try:
                north, east = geometries.point(cells)
                cells["latitude"], cells["longitude"] = f"{north:.7f}", f"{east:.7f}"
            except NotUnderstood as cause:
                sheet.error(str(cause), record.row)
                faulty.add(record.row)
        cells.pop(GEOMETRY, None)
        if point := _point(cells):
            listing.points[record.row] = point
    listing.skip(absent)
    sheet.records = [record for record in sheet.records if record.row not in faulty]
    listing.supplies("latitude", "longitude")


def show(listing: Listing) -> None:
    """Draw every point, and warn of a row on file that would move a long way."""
    for record in listing.sheet.records:
        if not (point := listing.points.get(record.row)):
            continue
        label = record.cells[listing.table.heading]
        listing.job.draw(label, {"type": "Point", "coordinates": [point[1], point[0]]})
        if row := listing.stored(record):
            miles = miles_between(*point, row.latitude, row.longitude)
            if miles > MOVED_MILES:
                listing.job.warn(
                    f"{row} is on file, and row {record.row} moves it {miles:,.1f} miles."
                    " If they are not the same, give the new one another code or name."
                )


def _point(cells: dict[str, str]) -> Point | None:
    """None for what the table's own columns will refuse, with the cause."""
    with suppress(NotUnderstood):
        north = float(degrees(cells.get("latitude", ""), "NS"))
        east = float(degrees(cells.get("longitude", ""), "EW"))
        if abs(north) <= 90 and abs(east) <= 180:
            return north, east
    return None

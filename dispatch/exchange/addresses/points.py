"""From a record to its address points, or the reason that it has none."""

import re

from dispatch.exchange.addresses.records import AddressRecord
from dispatch.exchange.sheets.values import degrees
from dispatch.geo.addresses import AddressRow
from dispatch.geo.addresses.names import street_name
from dispatch.geo.addresses.parsing import without_unit
from dispatch.geo.addresses.storing import house_number
from dispatch.rules.errors import NotUnderstood

LONGEST_CELL = 120
ANTARCTICA = -60
REGION_DEGREES = 3
_STREET_PARTS = (
    *("modifier", "direction", "kind_before", "separator"),
    *("street", "kind", "quadrant", "modifier_after"),
)

Point = tuple[float, float]


def points(record: AddressRecord, station: Point | None) -> list[AddressRow]:
    """OpenStreetMap may give one building several numbers: 410;412, or 410-414 for its ends."""
    if record.fault:
        raise NotUnderstood(record.fault)
    cells = record.cells
    if any(len(cell) > LONGEST_CELL for cell in cells.values()):
        raise NotUnderstood(f"A cell is longer than {LONGEST_CELL} characters.")
    if not (cells.get("number") and cells.get("street")):
        raise NotUnderstood("The house number or the street is missing.")
    place = _place(cells["latitude"], cells["longitude"], station)
    street, unit = _street(cells)
    city = cells.get("city", "")
    if city.upper() in ("", "UNINCORPORATED"):
        city = cells.get("postal_city", "")
    return [AddressRow(number, street, *place, unit, city) for number in _numbers(cells)]


def _numbers(cells: dict[str, str]) -> list[str]:
    text = cells["number"]
    if text.isdigit():
        numbers = [text]
    elif (ends := re.fullmatch(r"(\d+) ?- ?(\d+)", text)) and 0 < int(ends[2]) - int(ends[1]) < 200:
        numbers = [ends[1], ends[2]]
    else:
        numbers = re.sub(r"[.,]0{1,2}$", "", text).split(";")
    numbers = [f"{number} {cells.get('number_suffix', '')}".strip() for number in numbers]
    for number in numbers:
        house_number(number)
    return numbers


def _street(cells: dict[str, str]) -> tuple[str, str]:
    written = " ".join(cells[part] for part in _STREET_PARTS if cells.get(part))
    if ";" in written:
        if len({street_name(name) for name in written.split(";")}) > 1:
            raise NotUnderstood(f'"{written}" names more than one street.')
        written = written.partition(";")[0]
    street, unit = without_unit(written)
    if not street_name(street).words:
        raise NotUnderstood(f'"{written}" is not a street.')
    # OpenStreetMap's `building` is a kind, such as "house"; NENA's is a name, such as "B".
    building = cells.get("building", "") if "kind" in cells else ""
    parts = (building, cells.get("unit") or unit)
    return street, " ".join(filter(None, parts))


def _place(north: str, east: str, station: Point | None) -> Point:
    if not (north and east):
        raise NotUnderstood("The coordinates are missing.")
    try:
        latitude, longitude = float(north), float(east)
    except ValueError:
        latitude, longitude = float(degrees(north, "NS")), float(degrees(east, "EW"))
    if not (abs(latitude) <= 180 and abs(longitude) <= 180):
        raise NotUnderstood(
            f"{east}, {north} are not degrees: they look projected. Export as WGS 84 (EPSG:4326)."
        )
    if latitude == 0 or longitude == 0:
        raise NotUnderstood("A coordinate is 0, which stands for no location.")
    fits_swapped = _is_near(station, longitude, latitude)
    if not ANTARCTICA < latitude <= 90 or (
        fits_swapped and not _is_near(station, latitude, longitude)
    ):
        raise NotUnderstood(f"Latitude {north} and longitude {east} look swapped.")
    if _is_near(station, latitude, -longitude) and not _is_near(station, latitude, longitude):
        raise NotUnderstood(f"Longitude {east} has the opposite sign to the region's.")
    return latitude, longitude


def _is_near(station: Point | None, latitude: float, longitude: float) -> bool:
    if station is None:
        return False
    return max(abs(station[0] - latitude), abs(station[1] - longitude)) < REGION_DEGREES

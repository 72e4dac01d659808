"""Which of a published list's columns is which, going by their headings and their cells."""

import re
from collections.abc import Sequence

from dispatch.audit.secrets import secret_fields
from dispatch.exchange.imports.job import Job
from dispatch.exchange.sheets.reading import positions_of, simplified
from dispatch.exchange.sources.geometry import PAIR, SHAPE
from dispatch.exchange.sources.mapping import (
    Columns,
    Field,
    named_columns,
    require_known,
    show_mapping,
)
from dispatch.exchange.sources.table import GEOMETRY, Column, Source
from dispatch.exchange.tables.coining import station_number
from dispatch.exchange.tables.region import LocatedTable
from dispatch.exchange.tables.table import Table
from dispatch.region.models import Jurisdiction
from dispatch.rules.notation import normal_code

_NAME = "facility_name fac_name facname site_name common_name feature_name dsplayname label title"
_LOCATED = {
    "address": "street_address full_address fulladdr full_addr site_address siteaddr addr"
    " address1 facility_address station_address physical_address addr_full location",
    "jurisdiction": "agency_name department dept operator municipality muni inc_muni town"
    " addr_city",
    "latitude": "lat_dd ycoord y_coordinate northing",
    "longitude": "long_dd lon_dd xcoord x_coordinate easting",
}
# By table and heading: what else agencies call the column, the likeliest first.
_PUBLISHED = {
    "stations": {
        "station": "station_num station_nbr stationnum stnid stn_no stn_num sta_no sta_num sta_id"
        " sta fire_station fire_station_number fire_station_no fs_no fs_num firehouse number"
        " num no ref facility_number",
        "name": f"stn_name sta_name fire_station_name {_NAME} facility",
        "battalion": "batt bn",
    },
    "hospitals": {"hospital": "abbreviation abbr short_name", "name": f"{_NAME} facility"},
    "places": {"place": f"{_NAME} landmark landmark_name landmkname poi_name business_name"},
    "units": {
        "unit": "unit_number unit_no apparatus_id radio_id radio_name designator",
        "station": "station_name stnid station_num quarters firehouse",
        "capabilities": "unit_type apparatus_type vehicle_type type",
    },
    "natures": {
        "nature": "type_code call_type_code incident_type_code event_code event_type problem_code"
        " problem cad_code type",
        "description": "type_description call_type_description incident_type_description"
        " descr text name title meaning",
        "category": "group class call_type_group",
    },
    "zones": {"zone": "first_due district box zone_no zone_number"},
    "accounts": {
        "username": "account login user user_id login_name email",
        "name": "full_name display_name",
    },
}
_SHAPES = "location location_1 coordinates geocoded_column geolocation lat_long lat_lon geo_point"
_RESEMBLES = {
    "station": r"^(FIRE)?(STATION|STN|STA).*(ID|NO|NUM|NBR|CODE)",
    "name": "NAME",
    "address": "ADDR|STREET",
    "jurisdiction": "JURIS|AGENCY|DEPT|DEPARTMENT|CITY|TOWN|MUNI",
    "priority": "^PRI",
    "capabilities": "CAPAB|TRAUMA",
    "retired": "ACTIVE|DISABLED|^STATUS$",
}
# A list whose first column is missing may still be told apart by this one.
_NAMED = ("stations", "hospitals")


def spellings(table: Table) -> dict[str, list[str]]:
    located = isinstance(table, LocatedTable)
    more = (_LOCATED if located else {}) | _PUBLISHED.get(table.kind, {})
    found = {}
    for heading, usual in table.spellings().items():
        # A bare "id" is as often the database's own, so it comes last.
        names = [*usual, *more.get(heading, "").split()]
        found[heading] = sorted(names, key=lambda name: name == "id")
    return found | ({GEOMETRY: [*SHAPE.headings.split(), *_SHAPES.split()]} if located else {})


def by_heading(table: Table, chosen: dict[str, str]) -> dict[str, str]:
    """`--map code=…` means the same as `--map station=…`."""
    known = spellings(table)
    named = {(n if n in known else table.headings.get(n, n)): to for n, to in chosen.items()}
    require_known(named, known)
    return named


def map_columns(job: Job, table: Table, source: Source) -> Columns:
    """The guess, as the sender corrected it. It is put among the job's findings."""
    job.findings.headings = [column.heading for column in source.columns if column.heading]
    told = {name: named_columns(source.columns, to) for name, to in job.choices.columns.items()}
    free = [each for each in source.columns if not any(each in own for own in told.values())]
    wanted = {
        heading: names
        for heading, names in spellings(table).items()
        if heading not in {*told, *job.choices.values}
    }
    found = told | (_guess_located if GEOMETRY in spellings(table) else _guess)(wanted, free)
    if table.kind in _NAMED and table.heading in wanted:
        _doubt_the_code(job, table, found)
    if table.kind == "accounts" and {"username", "name"} <= wanted.keys():
        _find_username(found)
    found = {heading: columns for heading, columns in found.items() if columns}
    if GEOMETRY in found:
        chosen = "latitude" in {*told, *job.choices.values}
        prevails = GEOMETRY in told or (source.is_layer and bool(found[GEOMETRY][0].sample))
        in_columns = not prevails and _are_degrees(found)
        for heading in [GEOMETRY] if chosen or in_columns else ["latitude", "longitude"]:
            found.pop(heading, None)
    show_mapping(job, _fields(table, found), found, source.columns)
    return found


def jurisdiction_names() -> set[str]:
    rows = Jurisdiction.objects.values_list("code", "name")
    return {normal_code(text) for row in rows for text in row}


def _guess(wanted: dict[str, list[str]], free: Sequence[Column]) -> Columns:
    spelled = {h: [simplified(name) for name in (h, *names)] for h, names in wanted.items()}
    places = positions_of([column.heading for column in free], spelled)
    return {heading: [free[at]] for heading, at in places.items()}


def _guess_located(wanted: dict[str, list[str]], free: Sequence[Column]) -> Columns:
    shapes = [column for column in free if SHAPE.suits(column) or column.mostly(PAIR.search)]
    rest = [column for column in free if column not in shapes]
    plain = {heading: names for heading, names in wanted.items() if heading != GEOMETRY}
    found: Columns = {}
    if shapes and GEOMETRY in wanted:
        found[GEOMETRY] = [max(shapes, key=lambda column: column.heading == GEOMETRY)]
    if others := plain.get("jurisdiction"):
        # A postal town or a department's title counts only if it names a jurisdiction.
        known = jurisdiction_names()
        vague = {simplified(name) for name in others if "juris" not in name}
        rest = [
            column
            for column in rest
            if column.name not in vague or not known.isdisjoint(map(normal_code, column.sample))
        ]
    found |= _guess(plain, rest)
    parts = [c for name in ("ADDRHOUSENUMBER", "ADDRSTREET") for c in rest if c.name == name]
    if "address" in wanted and "address" not in found and len(parts) == 2:
        found["address"] = parts
    return found


def _doubt_the_code(job: Job, table: Table, found: Columns) -> None:
    """An export's own row number is not what the radio calls a station."""
    codes, names = found.get(table.heading), found.get("name")
    if not (codes and names and codes[0].name == "ID"):
        return
    ids, numbers = codes[0], set(filter(None, map(station_number, names[0].sample)))
    is_key = ids.mostly(lambda cell: len(cell) > 20 or re.search(r"\d{5}", cell))
    differs = ids.mostly(str.isdigit) and not numbers <= {cell.lstrip("0") for cell in ids.sample}
    if not (is_key or (differs and table.kind == "stations")):
        return
    doubt = f'The column "{ids.heading}" looks like a row number'
    if any(column.name == "JURISDICTION" for column in found.get("jurisdiction", ())):
        job.warn(f"{doubt}, and is read as the code. To go by names, use --map {table.heading}=.")
    else:
        del found[table.heading]
        job.warn(f"{doubt}, so codes come from the names. If not, use --map {table.heading}=id.")


def _find_username(found: Columns) -> None:
    """`name` is the username, as it is for `adduser`, unless another column is more like one."""
    logins, names = found.get("username"), found.get("name")
    is_one_word = names and not any(" " in cell for cell in names[0].sample)
    if names and (not logins or (logins[0].name == "EMAIL" and is_one_word)):
        found["username"] = found.pop("name")


def _are_degrees(found: Columns) -> bool:
    axes = [column for name in ("latitude", "longitude") for column in found.get(name, ())]
    return len(axes) == 2 and all(c.mostly(re.compile(r"\D?\d{1,3}(\D|$)").match) for c in axes)


def _fields(table: Table, found: Columns) -> list[Field]:
    """Required are those that nothing else in this file can stand in for."""
    required = {column.heading for column in table.columns.values() if column.required}
    required -= {"jurisdiction"} | ({"latitude", "longitude"} if GEOMETRY in found else set())
    if table.kind in _NAMED and "name" in found:
        required.discard(table.heading)
    elif table.kind in (*_NAMED, "zones"):
        required.discard("name")
    masks = {table.headings[field.name]: field.summarize for field in secret_fields(table.model)}
    return [
        Field(
            heading,
            required=heading in required,
            resembles=_RESEMBLES.get(heading, ""),
            shown=masks.get(heading, str),
        )
        for heading in spellings(table)
    ]

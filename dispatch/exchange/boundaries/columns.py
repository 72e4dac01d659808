"""Which of a layer's columns say whose each outline is."""

import re
from collections.abc import Callable

from dispatch.exchange.boundaries.owners import Owners
from dispatch.exchange.imports.job import Job
from dispatch.exchange.sources.geometry import SHAPE
from dispatch.exchange.sources.mapping import Columns, Field, map_fields, show_mapping
from dispatch.exchange.sources.table import Column, Source
from dispatch.rules.errors import NotUnderstood

_ZONE_LIKE = r"^(FIRE)?(ZONE|BOX|BEAT|STATION|STA|FIRSTDUE|ESZ|ESN)(ID|NO|NUM|NUMBER|CODE)?$"
FIELDS = (
    Field("zone", resembles=_ZONE_LIKE),
    Field("name"),
    Field("jurisdiction"),
    Field("station", "station_id station_no station_num sta first_due"),
    Field(SHAPE.name, SHAPE.headings, required=True, suits=SHAPE.suits),
)
# NENA's A3 and Inc_Muni name a municipality. Its AddCode does not, nor does A4 or A5's city.
_OWN_NAME = re.compile(r"CODE|NAME\d*|A3|INCMUNI")
_PART_OF_A_CITY = re.compile(r"A4|A5|UNINCCOMM|NBRHDCOMM")
_OTHER_NAME = re.compile(
    r"(?!COUNTY|STATE|ADDCODE).*(NAME|CODE|CITY|AGENCY|JURIS|DISTRICT|LABEL).*|ID"
)
_JURISDICTION_LIKE = r"CITY|AGENCY|JURIS|MUNI|TOWN|DEPT|DEPARTMENT|^A3$"


def makes_zones(job: Job) -> bool:
    return bool(job.choices.columns.get("zone") or job.choices.values.get("zone"))


def map_columns(job: Job, source: Source, owners: Owners) -> Columns:
    """Unlike other imports, several columns for `name` are alternatives, not its parts."""
    told, warned = {*job.choices.columns, *job.choices.values}, len(job.findings.warnings)
    found = map_fields(job, FIELDS, source)
    del job.findings.warnings[warned:]  # They are given below, once the guess is complete.
    if not (makes_zones(job) or "station" in told):
        found.pop("station", None)
    free = [each for each in source.columns if not any(each in own for own in found.values())]

    def guess(field: str, heading: str, known: Callable[[str], object]) -> None:
        fits = [c for c in free if re.search(heading, c.name) and _names_any(c, known)]
        if fits and field not in {*told, *found}:
            found[field] = fits[:1]

    if makes_zones(job):
        guess("jurisdiction", _JURISDICTION_LIKE, owners.jurisdictions.one)
    elif "name" not in told:
        own = [c for c in free if _PART_OF_A_CITY.fullmatch(c.name)][-1:]
        own = own or [c for c in free if _OWN_NAME.fullmatch(c.name)]
        if own := found.pop("name", []) + own:
            found["name"] = own
        else:
            guess("zone", _ZONE_LIKE, owners.zones.one)
            others = [c for c in free if _OTHER_NAME.fullmatch(c.name)]
            if others and not {"zone", "jurisdiction"} & found.keys():
                found["name"] = others
    show_mapping(job, FIELDS, found, source.columns)
    return found


def _names_any(column: Column, known: Callable[[str], object]) -> bool:
    try:
        return any(map(known, column.sample))
    except NotUnderstood:
        return True  # Its own row will say which two it fits.

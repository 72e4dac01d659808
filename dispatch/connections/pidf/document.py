import math
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from dispatch.connections.pidf.civic import address_in
from dispatch.connections.pidf.elements import Unreadable, name_of, named, text_of
from dispatch.connections.pidf.shapes import SHAPES, circle_around
from dispatch.rules.caller_fixes import Fix

MOST_CHARACTERS = 32_000
MOST_LOCATIONS = 20


@dataclass(frozen=True)
class Reading:
    """As much as could be read, and why the rest could not."""

    fix: Fix = field(default_factory=Fix)
    problem: str = ""


def read(document: str) -> Reading:
    try:
        locations = named(_parsed(document), "geopriv")[:MOST_LOCATIONS]
    except Unreadable as why:
        return Reading(problem=f"The location document was not read: {why}.")
    readings = [_location(each) for each in locations]
    problem = next((each.problem for each in readings if each.problem), "")
    if not (fixes := [each.fix for each in readings if each.fix]):
        return Reading(problem=problem or "The location document holds no address or position.")
    # RFC 5491 gives the first location priority. A tower's still yields to the caller's own.
    fixes = [each for each in fixes if not each.is_rough] or fixes
    placed = next((each for each in fixes if each.point), fixes[0])
    alike = (each for each in fixes if each.address and each.is_tower <= placed.is_tower)
    return Reading(replace(placed, address=next(alike, placed).address), problem)


def _parsed(document: str) -> Element:
    if len(document) > MOST_CHARACTERS:
        raise Unreadable(f"it is over {MOST_CHARACTERS:,} characters")
    try:
        root: Element = fromstring(document.lstrip("\ufeff \t\r\n"), forbid_dtd=True)
    except DefusedXmlException:
        raise Unreadable("it has a DOCTYPE, which is not allowed") from None
    except (ParseError, ValueError) as error:
        raise Unreadable(f"it is not well-formed XML ({error})") from None
    return root


def _location(geopriv: Element) -> Reading:
    method = next((text_of(each) for each in geopriv if name_of(each) == "method"), "")
    # Beside it, `provided-by` may hold the carrier's own address.
    info = next((each for each in geopriv if name_of(each) == "location-info"), None)
    if info is None:
        return Reading()
    address = next(filter(None, map(address_in, named(info, "civicAddress"))), "")
    fix = Fix(address, method=method[:60])
    if not (shapes := named(info, *SHAPES)):
        return Reading(fix)
    try:
        (latitude, longitude), radius = circle_around(shapes[0])
    except Unreadable as why:
        return Reading(fix, f"A position in the location document was not read: {why}.")
    if latitude == longitude == 0:  # What equipment sends when it has no fix.
        return Reading(fix)
    if name_of(shapes[0]) == "ArcBand" and not method:
        fix = replace(fix, method="Cell sector")
    radius = None if radius is None else math.ceil(round(radius * 10, 6)) / 10
    return Reading(replace(fix, latitude=latitude, longitude=longitude, radius_meters=radius))

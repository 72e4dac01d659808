"""Rows of a published list that are not what the table expects, or not as it expects them."""

import re
from collections import Counter

from dispatch.exchange.imports.traces import retired_by_undoing
from dispatch.exchange.published.listing import Listing
from dispatch.exchange.tables.coining import coined, is_code
from dispatch.exchange.tables.region import usual_capabilities
from dispatch.region.models import Capability, Station
from dispatch.rules.notation import normal_code

_SORTING = {"AMENITY", "FCODE", "TYPE", "FACILITYTYPE", "FACTYPE", "CATEGORY", "STATUS"}
# The numbers are the National Structures Dataset's.
_WANTED = {"stations": r"FIRE|EMS|AMBULANCE|RESCUE|^740(26|01)$", "hospitals": r"HOSPITAL|^80012$"}
_OTHERS = r"FIRE.?STATION|HOSPITAL|CLINIC|POLICE|LAW ENF|SCHOOL|LIBRARY|^CLOSED$|^[78]\d{4}$"


def skip_other_facilities(listing: Listing) -> None:
    """One layer often holds every public building, and those that have closed."""
    if listing.is_ours or not (wanted := _WANTED.get(listing.table.kind)):
        return
    others = {}
    for column in (each for each in listing.source.columns if each.name in _SORTING):
        for record in listing.sheet.records:
            cell = listing.written[record.row][column.position]
            if re.search(_OTHERS, cell, re.I) and not re.search(wanted, cell, re.I):
                others[record.row] = f'its {column.heading} is "{cell[:40]}".'
    listing.skip(others)


def tell_places_apart(listing: Listing) -> None:
    """A place's name is its key, and a town has several of some shops."""
    if listing.table.kind != "places" or listing.is_ours:
        return
    sheet = listing.sheet
    listing.skip({each.row: "it has no name." for each in sheet.records if not each.cells["place"]})
    sites = {(each.cells["place"], each.cells.get("address")) for each in sheet.records}
    counts = Counter(name for name, _ in sites)
    for record in sheet.records:
        name, address = record.cells["place"], record.cells.get("address")
        longer = f"{name} ({address})"
        if address and (counts[name] > 1 or longer in listing.on_file):
            record.cells["place"] = longer
            sheet.note(f'Several have this name, so this is "{longer}".', record.row, "place")


def make_usernames(listing: Listing) -> None:
    """A roster may give only people's names, and a username has no spaces."""
    if listing.table.kind != "accounts" or "name" in listing.found:
        return
    for record in listing.sheet.records:
        if len(words := (name := record.cells.get("username", "")).split()) > 1:
            username = re.sub(r"[^\w.@+-]", "", ".".join(word.strip(".") for word in words).lower())
            record.cells.update(username=username, name=name)
            listing.supplies("name")
            listing.sheet.note(f'"{name[:60]}" signs in as {username}.', record.row, "username")


def read_unit_types(listing: Listing) -> None:
    """A roster says "Engine" where plans say ENG, and "Battalion 1" for a chief's call sign."""
    read = {}
    if listing.table.kind == "units" and "capabilities" in listing.found:
        codes = _capabilities_by_name()
        is_type = "TYPE" in listing.found["capabilities"][0].name
        for cells in (record.cells for record in listing.sheet.records) if is_type else ():
            words = normal_code(text := cells["capabilities"])
            if words and not set(re.split(r"[\s,;|]+", words)) <= set(codes.values()):
                cells["capabilities"] = read[text] = codes.get(words) or coined(text, "capability")
    if listing.table.kind == "stations" and not listing.is_ours:
        for cells in (record.cells for record in listing.sheet.records):
            if (text := cells.get("battalion", "")) and not is_code(text):
                cells["battalion"] = read[text] = coined(text, "unit")
    for text, code in read.items():
        listing.sheet.note(f'"{text[:40]}" is read as {code}.')


def doubt_stations(listing: Listing) -> None:
    """A roster's Station 1 may be the one that had to be called TWN-1."""
    if listing.table.kind != "units":
        return
    stations = Station.objects.filter(retired=False).select_related("jurisdiction")
    renamed = {}
    for station in stations:
        prefix, _, number = station.code.rpartition("-")
        if prefix in (station.jurisdiction.code, coined(station.jurisdiction.name, "")):
            renamed[number] = station.code
    codes, names = {each.code for each in stations}, {each.name.upper() for each in stations}
    for record in listing.sheet.records:
        code, unit = coined(text := record.cells["station"], "station"), listing.stored(record)
        if code in renamed and code in codes and text.upper() not in names and not unit:
            listing.job.warn(f'"{text}" is read as station {code}, and not as {renamed[code]}.')


def bring_back(listing: Listing) -> None:
    """A row that could only be retired when its import was taken back returns with the next."""
    if "retired" in listing.sheet.columns:
        return
    for record in listing.sheet.records:
        if (row := listing.stored(record)) and row.retired:
            if retired_by_undoing(row):
                record.cells["retired"] = "no"
            else:
                listing.sheet.note(f"{row} is retired, and stays so.", record.row)


def _capabilities_by_name() -> dict[str, str]:
    usual = [(code, cells["name"]) for code, cells in usual_capabilities().items()]
    rows = [*usual, *Capability.objects.values_list("code", "name")]
    return {normal_code(name or code): code for code, name in rows} | {c: c for c, _ in rows}

"""A civic address as one line, in the order in which a calltaker would type it."""

from xml.etree.ElementTree import Element

from dispatch.connections.pidf.elements import name_of, text_of

LONGEST = 200


def address_in(civic: Element) -> str:
    """Blank if it names nothing smaller than a city."""
    parts = {name_of(each): text_of(each) for each in reversed(civic)}

    def joined(*names: str) -> str:
        return " ".join(filter(None, map(parts.get, names)))

    # RFC 4119 had the street in A6, before RFC 5139 gave it RD.
    road = "RD" if parts.get("RD") else "A6"
    if parts.get(road):
        street = joined("PRM", "PRD", "STP", road, "STS", "POD", "POM")
        line = f"{joined('HNP', 'HNO', 'HNS')} {street}".strip()
        if not parts.get("HNO"):
            line += f" milepost {parts['MP']}" if parts.get("MP") else ""
            line += f" pole {parts['PN']}" if parts.get("PN") else ""
    else:
        line = joined("LMK") or (f"Pole {parts['PN']}" if parts.get("PN") else "")
    if not line:
        return ""
    inside = {"BLD": "Bldg", "FLR": "Floor", "UNIT": "Unit", "ROOM": "Room"}
    for name, word in inside.items():
        if value := parts.get(name):
            worded = " " in value and value[0].isalpha()  # as in "Apt 4"
            line += f" {value}" if worded else f" {word} {value}"
    line += f" {parts['LOC']}" if parts.get("LOC") else ""
    city = joined("A3") or joined("PCN")
    return (f"{line}, {city}" if city else line)[:LONGEST]

"""Real addresses, retyped as a CAD spells them by code that shares nothing with the parser."""

import csv
import math
import random
from collections import Counter

import pytest

from dispatch.exchange.addresses import import_addresses
from dispatch.geo.addresses import resolve
from tests.real_data import REAL_DATA

FILE = REAL_DATA / "tempe" / "addresses.csv"
CAD_KINDS = {
    "Avenue": "AV",
    "Boulevard": "BL",
    "Circle": "CI",
    "Court": "CT",
    "Drive": "DR",
    "Lane": "LN",
    "Loop": "LP",
    "Parkway": "PW",
    "Place": "PL",
    "Road": "RD",
    "Street": "ST",
    "Trail": "TL",
    "Way": "WY",
    "Ave": "AV",
    "Blvd": "BL",
    "Pkwy": "PW",
}


def in_cad_spelling(row):
    first, *rest = row["addr:street"].split()
    words = [first[0] if first in ("North", "South", "East", "West") else first, *rest]
    words[-1] = CAD_KINDS.get(words[-1], words[-1])
    unit = [f"#{row['addr:unit'].split()[-1].lstrip('#')}"] if row["addr:unit"] else []
    return " ".join([row["addr:housenumber"], *words, *unit]).upper()


def meters(row, match):
    north = float(row["lat"]) - match.latitude
    east = (float(row["lon"]) - match.longitude) * math.cos(math.radians(match.latitude))
    return math.hypot(north, east) * 111_195


def outcome(row):
    answer = resolve(in_cad_spelling(row))
    if answer.match and meters(row, answer.match) <= 50:
        return "within 50 m"
    print(in_cad_spelling(row), "-", answer.doubt)
    if answer.match:
        return "farther, flagged" if answer.doubt else "wrong"
    return "choices" if answer.choices else "unknown"


@pytest.mark.skipif(not FILE.exists(), reason=f"Tempe's address points are not at {FILE}")
def test_a_thousand_tempe_addresses_in_cad_spelling(db):
    print(*import_addresses(FILE).summary)
    with FILE.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["addr:street"]]
    # The buildings of one site may share an address. Nothing typed can tell those apart.
    addresses = list({(in_cad_spelling(row), row["addr:city"]): row for row in rows}.values())

    by_address = Counter(map(outcome, random.Random(1).sample(addresses, 1000)))
    by_point = Counter(map(outcome, random.Random(1).sample(rows, 1000)))

    print(f"By address: {by_address}\nBy point: {by_point}")
    assert by_address["within 50 m"] >= 990
    assert by_address["wrong"] == by_point["wrong"] == 0

"""A listed address is found however its parts are written."""

import random
from importlib import import_module

import pytest
from django.apps import apps

from dispatch.geo.addresses import (
    address_key,
    complete,
    replace_intersections,
    resolve,
    store_addresses,
)
from dispatch.geo.addresses.blocks import same_block
from dispatch.geo.models import Address, Street, StreetAlias
from dispatch.region.models import Jurisdiction, PremiseNote

pytestmark = pytest.mark.django_db

# Bars part the ways to write one thing. A file may have any, and a calltaker type any other.
NORTHWEST = "NW|N.W.|N W|Northwest"
STREETS = [
    ("", "Larch", "St|Street|St.", f"{NORTHWEST}|North West"),
    (NORTHWEST, "19th|Nineteenth|19", "Ave|Avenue|Av", ""),
    ("E|East|E.", "21st|Twenty-First|Twentyfirst|21", "Pl|Place", ""),
    ("", "101st|One Hundred First|101", "Ter|Terrace", ""),
    ("S|South", "St John's|Saint Johns|St. John\u2019s", "Rd|Road", ""),
    ("", "Mt Hope|Mount Hope|Mt. Hope", "Blvd|Boulevard", ""),
    ("W|West", "Ft Lowell|Fort Lowell", "Dr|Drive", ""),
    ("", "O'Brien|OBrien|O Brien", "Ct|Court", ""),
    ("", "Peña-Núñez|Pena Nunez", "Ln|Lane", ""),
    ("E|East", "Town & Country|Town and Country", "Cir|Circle", ""),
    ("", "Seven Mile|7 Mile", "Rd|Road", "E|East"),
    ("", "Fox", "Hollow|Holw", ""),
    ("", "Deer Creek|Deer Crk", "Trl|Trail|Tr", ""),
    ("", "Broadway", "", "N|North"),
    ("", "Ave N|Avenue N", "", ""),
    ("", "Elm St Ext|Elm Street Extension", "", ""),
    ("N|North", "MLK|Martin Luther King Jr|Dr. Martin Luther King", "Way|Wy", ""),
    ("E|East", "US-60|US 60|U.S. Highway 60|US60|Hwy 60|US Route 60|Highway 60", "", ""),
    ("", "SR 87|State Route 87|AZ-87|State Hwy 87|Rte 87|SR87", "", "S|South"),
    ("", "CR 12|County Road 12|Co Rd 12|C.R. 12|County Rd. 12", "", ""),
    ("", "County Road N|CR N", "", ""),
    ("", "I-17|Interstate 17|I17", "", ""),
]
NUMBERS = ["1432|1,432", "12 1/2|12½|12-1/2", "7B|7-B|7 B", "112-10", "N123|N 123", "W180N8085"]
TOWNS = [
    "St. Johnsbury|Saint Johnsbury|St Johnsbury",
    "Mt Vernon|Mount Vernon|City of Mount Vernon",
    "Fort Ann|Ft. Ann",
    "North Troy|N. Troy",
    "Coeur d'Alene|Coeur D Alene",
    "Cañon City|Canon City",
    "Wilkes-Barre|Wilkes Barre",
    "Union Township|Union Twp|Union",
]
UNITS = "| Apt 4|, Apt. 4| #4| Unit 4-B| Apartment #4| Ste 200| 2nd floor"
ENDINGS = "| VT|, VT 05819|, Vermont| 05819-1234|, VT 05819, USA"


@pytest.mark.parametrize("seed", range(3))
def test_any_spelling_finds_the_listed_address(seed):
    chance = random.Random(seed)

    def written(*parts):
        return " ".join(filter(None, (chance.choice(part.split("|")) for part in parts)))

    listed = [(chance.choice(NUMBERS), street, chance.choice(TOWNS)) for street in STREETS]
    store_addresses(
        (written(number).replace(",", ""), written(*street), 44 + at / 100, -72, "", written(town))
        for at, (number, street, town) in enumerate(listed)
    )
    for at, (number, (direction, own, kind, quadrant), town) in list(enumerate(listed)) * 6:
        text = written(number, f"{direction}|", own, f"{kind}|", f"{quadrant}|")
        text += chance.choice(UNITS.split("|"))
        if chance.random() < 0.7:
            text += chance.choice([" ", ", "]) + written(town) + chance.choice(ENDINGS.split("|"))
        match = resolve(text).match
        assert match, text
        assert match.latitude == pytest.approx(44 + at / 100), text
        assert resolve(match.label).match == match, text
        assert address_key(match.label) == match.key, text


def test_where_two_still_fit_a_person_chooses():
    rows = [
        *((5, street, "") for street in ("Larch St NW", "Larch St NE", "US 9", "County Road 9")),
        *((number, "Oak Rd", "") for number in ("N123", "S123")),
        *((5, "Elm St", town) for town in ("Barre City", "Barre Town")),
        (6, "Larch St NW", ""),
    ]
    store_addresses((n, s, 44 + at / 10, -72, "", town) for at, (n, s, town) in enumerate(rows))
    for text in ("5 Larch St", "5 Hwy 9", "123 Oak Rd", "5 Elm St, Barre"):
        assert (resolve(text).match, len(resolve(text).choices)) == (None, 2), text
    for text in ("6 Larch St NE", "5 SR 9", "E123 Oak Rd", "5 Elm St, Berlin"):
        assert resolve(text).match is None, text
    assert resolve("5 Elm St, Town of Barre").match.city == "BARRE TOWN"
    assert resolve("6 NW Larch St, VT").match.key == "6 LARCH ST NW"
    assert [match.key for match in resolve("6-8 Larch St NW").choices] == ["6 LARCH ST NW"]
    assert same_block("10 Fox Run", "12 Fox Run Rd")


def test_suggestions_follow_a_name_that_is_spelled_out():
    store_addresses((5, street, 44, -72) for street in ("Seven Oaks Dr", "19th Ave", "US 60"))
    for text, key in {
        "5 sev": "5 SEVEN OAKS DR",
        "5 ninet": "5 19TH AVE",
        "5 hwy 6": "5 US 60",
    }.items():
        assert key in [match.key for match in complete(text)], text


def test_an_alias_finds_houses_corners_and_suggestions_in_its_city():
    store_addresses(
        [
            (10, "N Country Club Dr", 33.42, -111.84, "", "Mesa"),
            (10, "S Country Club Dr", 33.40, -111.84, "", "Mesa"),
            (20, "N Country Club Dr", 33.60, -112.10, "", "Phoenix"),
        ]
    )
    replace_intersections([("N Country Club Dr", "W Main St", 33.421, -111.84)])
    alias = StreetAlias.objects.create(alias="SR 87", street="Country Club Drive", city="Mesa")
    StreetAlias.objects.create(alias="Old Stage Road", street="W Main St")

    assert resolve("10 N State Route 87").match.label == "10 N COUNTRY CLUB DR, MESA"
    assert len(resolve("10 Hwy 87, Mesa").choices) == 2
    assert resolve("20 N SR 87").match is None
    assert resolve("AZ-87 & old stage rd").match.label == "N COUNTRY CLUB DR/W MAIN ST"
    assert [match.key for match in complete("10 n sr 8")] == ["10 N COUNTRY CLUB DR"]
    assert [match.label for match in complete("sr 87/old st")] == ["N COUNTRY CLUB DR/W MAIN ST"]

    alias.retired = True
    alias.save()
    assert resolve("10 N SR 87").match is None


def test_what_the_first_release_stored_is_still_found():
    town = Jurisdiction.objects.create(code="T", name="Town")
    for name, stem in (("LARCH ST N W", "LARCHSAINTNORTHWEST"), ("US HWY 60", "USHIGHWAY60")):
        Street.objects.create(name=name, stem=stem)
        Address.objects.create(street=name, number=5, latitude=44, longitude=-72)
        note = town.premise_notes.create(address=f"5 {name}", kind="hazard", text="Dog.")
        PremiseNote.objects.filter(pk=note.pk).update(key=f"5 {name}")
    import_module("dispatch.geo.migrations.0005_respell_streets").respell(apps, None)
    for text in ("5 Larch Street Northwest", "5 US-60"):
        assert len(PremiseNote.at(resolve(text).match.label)) == 1

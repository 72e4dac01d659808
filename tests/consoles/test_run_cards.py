import io
import re
from itertools import product

import pytest
from django.core.management import call_command
from django.utils.html import strip_tags

from dispatch.consoles.run_cards import as_file, responses
from dispatch.geo.models import Address
from dispatch.plans.lookup import choose
from dispatch.plans.models import Mode, Nature, ResponseType
from dispatch.region.models import Boundary, Jurisdiction, Unit, Zone
from dispatch.rules.errors import Refused
from tests import builders


def rows(html):
    return [
        " ".join(strip_tags(re.sub(r"</(td|th|div|span)>", " ", row)).split())
        for row in re.findall(r"<tr.*?</tr>", html, re.DOTALL)
    ]


def chapter(code):
    return rows(as_file([Jurisdiction.objects.get(code=code)]))


def plan(nature, where, requirements, **fields):
    response = builders.response_type(f"T{ResponseType.objects.count()}", where, requirements)
    return Nature.objects.get(code=nature).plans.create(
        jurisdiction=where, response_type=response, **fields
    )


def test_a_chapter_has_what_is_in_effect_there(town):
    suburb = Jurisdiction.objects.get(code="SUB")
    plan("TREE", suburb, "2 ENG")
    builders.set_policy(suburb, ack_attempts=3)
    Unit.objects.filter(code="HM8").update(retired=True)
    assert {
        "TREE Tree fire 3 3 2 ENG",
        "HOUSE House fire 2 3 2 ENG, LAD, BC",
        "FALL Fall injury 3 2/3 BLS As ALS: BLS, (ALS)",
        "STRUCT 2 2 ENG, LAD",
        "STRUCT 3 to 9, each ENG",
        "Ask a silent unit to acknowledge 1 min, 1 min 20 s, 1 min 40 s after dispatch",
        "Near station 9 9 (0, 0.0) 8 (3, 1.0) 7 (5, 2.0) 5 (9, 4.0)"
        " 3 (14, 6.0) 2 (16, 7.0) 1 (18, 8.0)",
        "8 Station 8Suburb; chief BC7 E8 ENG BLS",
    } <= {*chapter("SUB")}
    assert "TREE Tree fire 3 3 ENG" in chapter("CTY")


def test_the_last_line_that_fits_is_what_the_system_would_send(town):
    lake = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    storm = Mode.objects.create(code="STORM", name="Storm")
    plan("FALL", town, "RES", zone=lake)
    plan("FALL", town, "U", mode=storm)
    fall = Nature.objects.get(code="FALL")
    plans = list(fall.plans.all())
    lines = responses.card(fall, plans, town, [lake]).lines
    for zone, mode, als in product([None, lake.pk], [None, storm.pk], [False, True]):
        true = {"", zone and "in lake", mode and "storm mode", als and "as als"}
        fitting = [sent for when, sent in lines if {*when.lower().split(", ")} <= true]
        assert fitting[-1] == choose(plans, [town.pk], zone, als, mode).response_type
    assert "In Lake, Storm mode" not in dict(lines)


def test_a_zone_is_in_every_jurisdiction_that_it_reaches(town):
    suburb = Jurisdiction.objects.get(code="SUB")
    builders.set_policy(suburb, aid_group="OTHER")
    Boundary.objects.create(jurisdiction=suburb, outline=builders.outline(6, 10))
    for name, span, order in [("Border", (5, 7), ["8", "2"]), ("Downtown", (0, 2), [])]:
        zone = Zone.objects.create(code=name, name=name, jurisdiction=town, station_order=order)
        Boundary.objects.create(zone=zone, outline=builders.outline(*span))
        plan("TREE", town, "BR", zone=zone)
    found = chapter("SUB")
    assert "TREE Tree fire 3 3 ENG In Border: BR" in found
    assert any(row.startswith("In Border 8 2* 7 (2, 0.5) 5* (4, 1.5)") for row in found)
    assert not any("Downtown" in row for row in found)


def test_an_address_leads_to_its_zone_or_station(town):
    zone = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    Boundary.objects.create(zone=zone, outline=builders.outline(2.5, 4))
    for number, miles in ((110, 0.9), (250, 1.2), (310, 2), (400, 3)):
        Address.objects.create(street="N ELM ST", number=number, **builders.north(miles))
    assert "N ELM ST 100\u2013299 1 300\u2013399 2 400\u2013499 3 Lake" in chapter("CTY")
    for city, number, miles in (("EAST", 900, 2), ("WEST", 100, 2)):
        Address.objects.create(street="OAK RD", city=city, number=number, **builders.north(miles))
    assert "OAK RD 100\u2013199 (West) 2 900\u2013999 (East) 2" in chapter("CTY")
    Address.objects.filter(street="OAK RD").delete()
    book = as_file([town])
    assert "Near 300 N ELM ST" in book
    assert re.search(r'<path class="zone" d="M[^"]+z"/><text[^>]*>Lake<', book)


def test_the_file_stands_alone_and_holds_nothing_personal(cad, tmp_path):
    cad.enter("TREE", callback="602-555-0100")
    Nature.objects.filter(code="TREE").update(description="<script>Peña")
    call_command("run_cards", path := tmp_path / "run cards.html", stdout=io.StringIO())
    book = path.read_text(encoding="utf-8")
    assert "Printed 2026-06-01 12:00 MST" in book
    assert "&lt;script&gt;Peña" in book
    assert "Incident log sheet" in book
    assert not re.search(r'<script|<link|src=|url\(|href="[^#]|555-0100', book)
    with pytest.raises(Refused, match=r"ends in \.html"):
        call_command("run_cards", tmp_path / "backup.zip")
    with pytest.raises(Refused, match="Cannot write"):
        call_command("run_cards", tmp_path / "missing" / "a.html")
    assert [*tmp_path.iterdir()] == [path]


def test_the_page_is_linked_and_can_be_narrowed_or_saved(town, sign_in):
    viewer = sign_in("viewer")
    assert 'href="/run-cards/"' in viewer.get("/reference/").text
    page = viewer.get("/run-cards/", {"jurisdiction": "sub"}).text
    assert ("Suburb: Responses" in page, "City: Responses" in page) == (True, False)
    assert "<style" not in page
    saved = viewer.get("/run-cards/?download")
    assert saved["Content-Disposition"].startswith("attachment")
    assert "<style" in saved.text
    assert viewer.get("/run-cards/", {"jurisdiction": "no\x00ne"}).status_code == 404
    assert sign_in("unit", unit="E1").get("/run-cards/").status_code == 403

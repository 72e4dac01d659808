"""Channels, radio codes, designations and clear-text terms as reference data."""

import pytest
from django.core.management import call_command

from dispatch.plans.models import RadioTerm
from dispatch.plans.reference import look_up
from dispatch.region.models import Channel, Jurisdiction


@pytest.fixture
def suburb(town):
    row = Jurisdiction.objects.get(code="SUB")
    Channel.objects.create(code="S1", jurisdiction=row, rx_mhz="154.19", tone_hz="173.8")
    for term, owner, meaning, retired in [
        ("906", town, "Police <b>now</b>", False),
        ("961", town, "Accident", False),
        ("906", row, "Police, urgently", False),
        ("961", row, "Accident", True),
    ]:
        RadioTerm.objects.create(
            term=term, kind="radio_code", jurisdiction=owner, meaning=meaning, retired=retired
        )
    return row


def test_a_jurisdiction_redefines_or_retires_what_it_inherits(town, suburb):
    assert [each.meaning for each in look_up("radio code", suburb)] == ["Police, urgently"]
    assert [each.term for each in look_up("radio code", town)] == ["906", "961"]
    assert look_up("S1", town) == []


def test_ref(cad, suburb):
    assert cad("ref 154.19") == "Channel S1 (SUB): RX 154.190, tone 173.8"
    assert cad("REF URGENTLY police") == "Radio code 906 (SUB): Police, urgently"
    assert len(cad("REF").splitlines()) == 8
    assert "nothing on" in cad("REF zebra")


def test_the_page_is_one_key_from_any_console(suburb, sign_in):
    terminal = sign_in("unit", unit="E1")
    assert '<a href="/reference/" data-key="r"' in terminal.get("/terminal/").text
    found = terminal.get("/reference/", {"q": "906"}).text
    assert "Police &lt;b&gt;now" in found
    assert "Accident" not in found
    assert terminal.get("/reference/", {"jurisdiction": "SUP"}).status_code == 400


def test_the_api(suburb, sign_in, client):
    viewer = sign_in("viewer")
    [row] = viewer.get("/api/v1/reference/?q=s1&jurisdiction=sub").json()["results"]
    assert (row["term"], row["tx_mhz"], row["rx_mhz"]) == ("S1", None, 154.19)
    assert viewer.get("/api/v1/reference/?jurisdiction=SUP").status_code == 400
    assert client.get("/api/v1/reference/").status_code == 401


def test_the_shipped_terms(phoenix):
    call_command("import_region", "rogers", verbosity=0)

    def terms(kind, code):
        listings = look_up("", Jurisdiction.objects.get(code=code))
        return {each.term for each in listings if each.kind == kind}

    assert terms("radio_code", "PHX") == {"261", "901-H", "906", "961", "962", "963"}
    assert terms("radio_code", "TMP") - terms("radio_code", "PHX") == {"918"}
    assert terms("radio_code", "ROG") == set()
    assert len(terms("clear_text", "ROG")) == 17

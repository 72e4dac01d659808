"""Faults that odd input once found, each with its right answer."""

import pytest

from dispatch.geo.addresses import address_key
from dispatch.incidents.models import Incident
from dispatch.rules.errors import NotUnderstood
from dispatch.web.unstorable import NOT_TEXT
from tests.builders import north, station


def test_text_that_the_database_cannot_hold_is_a_bad_request(town, sign_in):
    client = sign_in("admin")
    in_utf7 = {"CONTENT_TYPE": "text/plain; charset=utf-7"}
    for url, extra in [
        ("/units/%00/", {}),
        ("/units/E%001/status/", {}),
        ("/admin/region/unit/?code=%00", {}),
        ("/admin/region/unit/?q=%2B2AA-", in_utf7),
        ("/api/v1/alerts/?unit=%2B2AA-", in_utf7),
    ]:
        answer = client.get(url, **extra)
        assert answer.status_code == 400, url
        assert NOT_TEXT in answer.text, url


def test_a_tick_or_a_page_that_is_no_number_is_not_found(town, sign_in):
    client = sign_in("admin")
    ticked = {"action": "retire", "index": 0, "_selected_action": "x"}
    for table in ("region/unit", "plans/greateralarm"):
        assert client.post(f"/admin/{table}/", ticked).status_code == 404
    for page in ("x", "99"):
        assert client.get("/admin/search/", {"s": "plan", "page": page}).status_code == 404


@pytest.mark.parametrize("field", ["received_at", "answered_at", "began_at"])
def test_a_call_from_the_year_one_is_refused_and_its_text_kept(town, sign_in, field):
    call = {"nature": "TREE", **north(1), "comments": "By the shed", field: "0001-01-01T00:00Z"}
    answer = sign_in("dispatcher").post("/call/", call)
    assert answer.status_code == 400
    assert "Check the year" in answer.text
    assert "By the shed" in answer.text
    assert not Incident.objects.exists()


def test_an_invisible_word_does_not_end_a_line(cad):
    incident = cad.respond("TREE")
    assert "in place of E1" in cad(f"AU E2 {incident} \u200b FOR E1")


def test_a_digit_that_is_no_number_is_a_street_name_like_any_other(cad):
    assert address_key("100 \u1369") == "100 \u1369"
    assert not cad.enter("TREE", address="100 \u1369").location_verified


def test_an_address_that_grows_when_spelled_out_can_have_a_premise_note(town):
    address = "1 " + "\ufdfa" * 100
    note = town.premise_notes.create(address=address, kind="hazard", text="Propane.")
    assert list(type(note).at(address)) == [note]


def test_an_item_too_long_for_a_recommendation_is_refused(cad, town):
    codes = [f"LONG-CALL-SIGN-{number:05}" for number in range(15)]
    station("X", 4, town, dict.fromkeys(codes, "ENG"))
    incident = cad.respond("TREE")
    with pytest.raises(NotUnderstood, match="an item may be at most 300 characters"):
        cad(f"SC {incident} {'|'.join(codes)}")
    cad(f"SC {incident} {'|'.join(codes[:14])}")
    assert incident.waiting_recommendation().units[0]["fills"] == ["|".join(codes[:14])]

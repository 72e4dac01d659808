import re

import pytest
from django.core.management import call_command

from dispatch.incidents.models import Timer
from dispatch.region.accounts import create_account
from dispatch.region.models import User
from dispatch.rules.errors import NotUnderstood
from tests.desk import history, status


@pytest.fixture
def volunteer(cad, sign_in):
    return sign_in("station", "ann", station="1", volunteer=True)


@pytest.fixture
def fire(cad, volunteer):
    call = cad.enter("TREE")
    cad(f"DISP {call} E1")
    return call


def answer(client, call, choice):
    address = f"/api/v1/incidents/{call.number}/answer/"
    return client.post(address, {"answer": choice}, content_type="application/json")


def coming(client, address):
    return re.findall(r"<b>([A-Za-z ]+: \d+)</b> <span>(\w+)", client.get(address).text)


def test_the_station_and_the_floor_see_the_latest_answer(cad, sign_in, volunteer, fire):
    station, floor = sign_in("station", station="1"), sign_in("dispatcher")
    screens = [(station, "/terminal/"), (floor, f"/incidents/{fire.number}/")]
    screens += [(floor, f"/queue/?incident={fire.number}"), (volunteer, "/terminal/")]
    assert not any('class="coming"' in client.get(address).text for client, address in screens)
    for choice in ("scene", "station", "station"):
        assert answer(volunteer, fire, choice).status_code == 200
    assert all(coming(*each) == [("Coming to the station: 1", "ann")] for each in screens)
    assert 'value="station" aria-pressed="true"' in volunteer.get("/terminal/").text
    assert history(fire, "volunteer") == [
        "ann of Station 1: going to the scene.",
        "ann of Station 1: coming to the station.",
    ]
    assert status("E1") == "dispatched"
    cad("ONS E1")
    assert coming(station, "/terminal/") == [("Coming to the station: 1", "ann")]


def test_a_call_that_is_over_is_refused_in_so_many_words(cad, volunteer, fire):
    cad(f"DISP {fire} E2")
    cad("CANCEL E1")
    for line, words in [("ACK E2", "no longer on"), (f"CLOSE {fire}", "is closed")]:
        cad(line)
        by_form = volunteer.post(f"/incidents/{fire.number}/answer/", {"answer": "scene"})
        for refusal in (answer(volunteer, fire, "scene"), by_form):
            assert (refusal.status_code, words in refusal.text) == (409, True)
        assert words in volunteer.get(f"/terminal/?incident={fire.number}").text
    assert history(fire, "volunteer") == []


def test_only_the_volunteers_who_were_called_answer(sign_in, volunteer, fire):
    elsewhere = sign_in("unit", "bob", unit="E9", volunteer=True)
    for client in (elsewhere, sign_in("station", station="1"), sign_in("dispatcher")):
        assert answer(client, fire, "scene").status_code == 403
    assert answer(volunteer, fire, "maybe").status_code == 400


def test_a_volunteers_phone_is_not_the_stations_terminal(sign_in, volunteer, fire):
    assert fire.assignments.get().awaited_terminals == []
    assert not Timer.objects.filter(kind=Timer.Kind.RECEIPT).exists()
    receipt = volunteer.post("/units/E1/receipt/", {"incident": fire.number})
    assert receipt.status_code == 403
    assert "mct.js" not in sign_in("unit", unit="E1", volunteer=True).get("/terminal/").text


def test_answers_follow_a_merge(cad, volunteer, fire):
    answer(volunteer, fire, "scene")
    survivor = cad.enter("TREE")
    cad(f"DUP {fire} {survivor}")
    assert coming(volunteer, "/terminal/") == [("Going to the scene: 1", "ann")]
    answer(volunteer, fire, "not_coming")
    assert history(survivor, "volunteer") == ["ann of Station 1: not coming."]


def test_a_volunteer_belongs_to_a_unit_or_a_station(town):
    call_command("adduser", "cy", "--role=unit", "--unit=E1", "--volunteer")
    assert User.objects.get(username="cy").volunteer
    with pytest.raises(NotUnderstood, match="unit or the station role"):
        create_account("di", "dispatcher", volunteer=True)

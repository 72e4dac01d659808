from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client

from dispatch.connections import health, phone_system
from dispatch.connections.neris.payloads import Payloads
from dispatch.incidents.models import Alert, Disclosure, Incident, OfferedCall
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction, Place
from tests.builders import north
from tests.connections.paging import pager, payloads
from tests.live.wall import Wall

NUMBER = "602-555-0142"
TOWER = {**north(2), "address": "1 Mast Rd", "method": "Cell", "radius_meters": 2500}
GPS = {**north(3), "method": "GPS", "radius_meters": 12}


@pytest.fixture
def desk(town, sign_in, clock):
    return sign_in("dispatcher")


def post(desk, route, **body):
    headers = {"Authorization": f"Token {desk.token}"}
    response = Client().post(f"/api/v1/{route}/", body, "application/json", headers=headers)
    assert response.status_code == 201, response.content
    return response.json()


def offer(desk, call_id="a", **body):
    return post(desk, "offered-calls", call_id=call_id, **body)


def enter(desk, call, **body):
    entered = post(desk, "incidents", nature="TREE", offered_call=call["id"], **body)
    return Incident.objects.get(number=entered["number"])


def point(fix):
    return fix["latitude"], fix["longitude"]


def offers():
    return Alert.objects.filter(kind=Alert.Kind.BETTER_FIX, confirmed_at=None)


def test_a_center_with_no_phone_system_sees_nothing(desk):
    for path in ("/call/", "/queue/"):
        assert "/call/offered/" not in desk.get(path).text


def test_an_update_keeps_what_it_leaves_out_even_with_a_broken_document(desk):
    first = offer(desk, callback=NUMBER, address="5 Elm St")
    offer(desk, **GPS)
    last = offer(desk, caller_name="A caller", pidf_lo="<presence")
    assert "not well-formed" in last["problem"]
    assert (last["id"], last["callback"], last["address"]) == (first["id"], NUMBER, "5 Elm St")
    assert (point(last), last["radius_meters"]) == (point(GPS), 12)


def test_taking_fills_the_incident_once(desk, clock):
    call = offer(desk, callback=NUMBER, caller_name="A caller", **GPS)
    clock.shift(20)
    incident = enter(desk, call)
    assert (incident.callback, incident.comments) == (NUMBER, "Caller: A caller.")
    assert (incident.point, incident.location_verified) == (point(GPS), True)
    assert (incident.answered_at - incident.received_at).seconds == 20
    assert enter(desk, call, address="Elsewhere") == incident
    assert not offers()
    [drawn] = desk.get("/map/situation/").json()["incidents"]
    assert drawn["uncertainty"] == [list(point(GPS)), 12]


@pytest.mark.django_db(transaction=True)
def test_offers_and_takings_at_once_make_one_of_each(desk):
    def both(_turn):
        try:
            return enter(desk, offer(desk, **GPS)).pk
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(both, range(3)))) == 1
    assert OfferedCall.objects.count() == Incident.objects.count() == 1


def test_a_second_form_makes_no_incident_and_keeps_its_text(desk):
    path = f"/call/offered/{offer(desk, callback=NUMBER, **GPS)['id']}/"
    form = desk.post(f"{path}take/", follow=True).context["form"]
    assert form["callback"].value() == NUMBER
    assert "line" not in desk.get(path).context  # It would be typed into the command line.
    sent = form.initial | {"nature": "TREE"}
    assert [desk.post(path, sent).status_code for _twice in range(2)] == [302, 302]
    stale = desk.post(path, sent | {"key": "other", "comments": "Wires are down"})
    assert stale.status_code == 409
    assert "Wires are down" in stale.text
    assert Incident.objects.count() == 1


@pytest.mark.parametrize("fix", [TOWER, {**north(2), "radius_meters": 900}])
@pytest.mark.parametrize("echoed", [(), ("latitude", "longitude", "address")])
def test_a_rough_fix_is_never_the_callers_place(desk, fix, echoed):
    call = offer(desk, **fix)
    assert "not the caller" in desk.get(f"/call/offered/{call['id']}/").text
    incident = enter(desk, call, **{name: call[name] for name in echoed})
    assert not incident.location_verified
    assert " area: " in incident.location
    assert "not the caller's" in incident.location_flag


def test_an_unknown_address_keeps_the_phones_point_and_says_so(desk):
    incident = enter(desk, offer(desk, **GPS), address="Behind the old mill")
    assert (incident.address, incident.point) == ("Behind the old mill", point(GPS))
    assert "the point is the phone system's" in incident.location_flag
    assert not incident.location_verified


def test_a_typed_place_outranks_the_phones_point(desk):
    city = Jurisdiction.objects.get(code="CTY")
    Place.objects.create(name="Mill", jurisdiction=city, **north(5))
    incident = enter(desk, offer(desk, **TOWER), address="Mill", **north(2))
    assert (incident.point, incident.location_verified) == (point(north(5)), True)


@pytest.mark.parametrize("typed", ["", "Behind the old barn"])
def test_a_better_fix_waits_to_be_accepted_and_keeps_what_was_typed(desk, typed):
    incident = enter(desk, offer(desk, **TOWER), address=typed, **north(2))
    offer(desk, **GPS | north(4))
    overtaken = offers().get()
    for fix in (GPS | {"address": TOWER["address"]}, GPS, TOWER):
        offer(desk, **fix)
    assert "/accept-fix/" in desk.get("/queue/").text
    desk.post(f"/alerts/{overtaken.pk}/accept-fix/")
    incident.refresh_from_db()
    assert incident.point == point(TOWER)
    desk.post(f"/alerts/{offers().get().pk}/accept-fix/")
    incident.refresh_from_db()
    assert (incident.point, incident.address, incident.location_flag) == (point(GPS), typed, "")


def test_a_form_filled_before_the_better_fix_still_warns_and_offers_it(desk):
    call = offer(desk, **TOWER)
    offer(desk, **GPS)
    assert not enter(desk, call, **north(2)).location_verified
    assert offers().count() == 1


def test_a_call_rings_at_its_position_unless_nobody_is_there(desk, sign_in, clock):
    other = sign_in("dispatcher", "other")

    def seen():
        return [NUMBER in each.get("/call/").text for each in (desk, other)]

    offer(desk, callback=NUMBER, position="03")
    assert seen() == [True, True]
    desk.post("/call/position/", {"position": "3"})
    assert seen() == [True, False]
    clock.shift(16)
    assert seen() == [True, True]
    clock.shift(-16)
    desk.logout()
    assert NUMBER in other.get("/call/").text


@pytest.mark.parametrize("said", [True, False])
def test_an_abandoned_call_stays_until_it_is_dealt_with(desk, clock, said):
    call = offer(desk, callback=NUMBER, abandoned=said)
    clock.shift(0 if said else 121)
    assert "1 abandoned call to call back" in desk.get("/queue/").text
    desk.post(f"/call/offered/{call['id']}/take/")
    assert NUMBER in desk.get("/call/").text
    desk.post(f"/call/offered/{call['id']}/settle/", {"outcome": "no_answer"})
    assert NUMBER not in desk.get("/call/").text
    assert "Called back: no answer (dispatcher" in desk.get("/call/offered/").text


def test_the_caller_is_shown_only_to_the_floor_and_that_is_logged(desk, sign_in):
    call = offer(desk, callback=NUMBER)
    assert NUMBER not in sign_in("viewer").get("/queue/").text
    assert NUMBER in desk.get("/queue/").text
    assert Disclosure.objects.get(offered_call=call["id"], what="/queue/").actor == "dispatcher"
    asked = {"incident": enter(desk, call, **north(1)).number}
    for more in ({}, {"format": "csv"}):
        log = sign_in("supervisor", f"s{len(more)}").get("/access-log/", asked | more)
        assert f"Phone call {call['id']}" in log.getvalue().decode()


def test_a_place_that_turns_out_to_be_a_towers_raises_an_alert(desk):
    incident = enter(desk, offer(desk, **north(2)))
    offer(desk, method="Cell")
    assert "not the caller's" in offers().get().text
    desk.post(f"/alerts/{offers().get().pk}/accept-fix/")
    incident.refresh_from_db()
    assert not incident.location_verified


def test_open_screens_follow_the_phone(desk):
    wall = Wall()
    for address in ("/call/", "/queue/"):
        wall.open(Actor.of(desk.user), address)
    wall.assert_current("opening")
    call = offer(desk, callback=NUMBER, **TOWER)
    wall.open(Actor.of(desk.user), f"/call/offered/{call['id']}/")
    wall.assert_current("an offer")
    offer(desk, abandoned=True, **GPS)
    wall.assert_current("a hang-up")
    enter(desk, call)
    wall.assert_current("its entry")


def test_the_connections_page_has_a_row_once_a_call_has_come(desk):
    assert not list(phone_system.connections())
    offer(desk, pidf_lo="<presence")
    [row] = [each for each in health.connections() if each.kind == "911"]
    assert row.health is health.Health.FAILING
    assert "not well-formed" in row.last_error


@pytest.mark.parametrize(
    ("fix", "address", "paged", "reported"),
    [
        (TOWER, "9 Unknown Ln", False, False),
        (GPS | {"radius_meters": 900}, "9 Unknown Ln", False, False),
        (TOWER, "", True, False),  # Its place says that it is a tower's.
        (GPS, "9 Unknown Ln", True, True),
    ],
)
def test_a_rough_point_never_leaves_as_an_address_s_own(desk, cad, fix, address, paged, reported):
    crew, where = pager(), {name: fix[name] for name in ("latitude", "longitude")}
    incident = enter(desk, offer(desk, **fix), address=address, **where)
    cad(f"DISP {incident} E1")
    [page] = payloads(crew)
    assert point(page) == (point(fix) if paged else (None, None))
    assert page["cautions"] == ("" if paged else "The address is not verified.")
    assert ("point" in Payloads().of(incident)) == reported

import ipaddress
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.core.exceptions import ValidationError
from django.db import OperationalError
from django.utils import timezone

from dispatch.connections.positions import health, inbox, storing
from dispatch.connections.positions.reports import Report
from dispatch.consoles.mapping.situation import situation
from dispatch.consoles.unit_board import battalions
from dispatch.incidents.models import ChangeMark, UnitState
from dispatch.region.models import Token, Unit, UnknownTracker
from dispatch.rules.fixes import Dropped, Fix
from tests.builders import north


@pytest.fixture(autouse=True)
def tracked(cad):
    Unit.objects.filter(code="E9").update(tracker="42")


def report(miles, seconds=0, tracker="0042"):
    at = timezone.now() + timedelta(seconds=seconds)
    return Report(tracker, Fix(**north(miles), at=at), "127.0.0.1")


def is_at(miles):
    return UnitState.objects.get(unit__code="E9").position().point == report(miles).fix.point


@pytest.fixture(params=["listener", "api", "osmand"])
def send(request, client, sign_in, settings):
    settings.AVL_OSMAND = True
    token = {"Authorization": f"Token {Token.issue(sign_in('dispatcher').user)}"}

    def send(miles, seconds):
        latitude, longitude, at = report(miles, seconds).fix
        if request.param == "listener":
            storing.store([report(miles, seconds)])
        elif request.param == "api":
            body = {"latitude": latitude, "longitude": longitude, "at": at.isoformat()}
            client.post("/api/v1/units/E9/position/", body, "application/json", headers=token)
        else:
            query = {"id": "42", "lat": latitude, "lon": longitude, "timestamp": at.timestamp()}
            client.get("/osmand/", query)

    return send


def test_every_route_follows_the_same_rules(send):
    send(500, -300)
    send(0.5, -200)
    assert is_at(9)  # Fresh goes by the fix's time.
    send(0, -60)
    for miles, seconds in [(0.1, -61), (0.1, 120), (30, -55), (30, -55), (30, -55), (60, -54)]:
        send(miles, seconds)
        assert is_at(0)
    send(0.2, -50)
    assert is_at(0.2)
    for seconds in (-45, -40, -35):
        assert is_at(0.2)
        send(30, seconds)
    assert is_at(30)


def test_a_batch_asks_for_no_pass_and_its_queries_do_not_grow(django_assert_max_num_queries):
    units = list(Unit.objects.all())
    for unit in units:
        Unit.objects.filter(pk=unit.pk).update(tracker=unit.code)
    storing.store([])
    ChangeMark.objects.all().delete()
    with django_assert_max_num_queries(7):
        storing.store([report(0, tracker=unit.code) for unit in units])
    assert not UnitState.objects.filter(position_at=None).exists()
    assert not ChangeMark.objects.exists()


def test_fixes_outlast_an_outage_and_a_locked_unit(monkeypatch):
    waiting = inbox.Inbox()
    waiting.add([report(0)])
    monkeypatch.setattr(inbox, "connection", Mock())
    for trouble in (Mock(side_effect=OperationalError), Mock(return_value={})):
        with monkeypatch.context() as patch:
            patch.setattr(storing, "lock_tracks", trouble)
            waiting.write()
        assert trouble.call_args.kwargs == {"skip_locked": True}
        assert is_at(9)
    waiting.write()
    assert is_at(0)


def test_unknown_trackers_are_listed_within_bounds_and_assigned(sign_in, monkeypatch, clock):
    monkeypatch.setattr(storing, "MOST_UNKNOWN", 2)
    for name in ("A", "B", "<C>"):
        assert storing.store([report(0, tracker=name)]).dropped == {Dropped.UNKNOWN: 1}
    assert [each.tracker for each in UnknownTracker.objects.all()] == ["<C>", "B"]
    admin = sign_in("admin")
    assert "&lt;C&gt;" in admin.get("/admin/trackers/").text
    assert (
        "E99" in admin.post("/admin/trackers/", {"tracker": "B", "unit": "E99"}, follow=True).text
    )
    page = admin.post("/admin/trackers/", {"tracker": "B", "unit": "e1"}, follow=True)
    assert [each.tracker for each in page.context["unknown"]] == ["<C>"]
    assert Unit.objects.get(code="E1").history.latest("history_id").tracker == "B"

    other = Unit.objects.get(code="E2")
    other.tracker = "b"
    with pytest.raises(ValidationError, match="E1 has this tracker"):
        other.full_clean()


def test_a_quiet_tracker_shows_on_the_board_the_map_and_the_connections_page(cad, settings):
    def shown():
        board = "".join(each.html for each in battalions(cad.actor))
        on_map = [unit["code"] for unit in situation(cad.actor)["units"] if unit.get("quiet")]
        return board.count("no GPS"), on_map, [each.health for each in health.connections()]

    storing.store([report(0, -121)])
    assert shown() == (1, ["E9"], [])
    settings.AVL_OSMAND = True
    assert shown() == (1, ["E9"], ["Failing"])
    storing.store([report(0)])
    assert shown() == (0, [], ["Working"])


def test_osmand_is_off_until_set_up_and_held_to_the_listed_networks(client, settings):
    now = timezone.now()
    query = {"id": "42", "lat": 33.5, "lon": -112}
    assert client.get("/osmand/", query).status_code == 404
    settings.AVL_OSMAND = True
    for stamp in (int(now.timestamp() * 1000) + 1, now.isoformat(), f"{now:%Y-%m-%d %H:%M:%S.%f}"):
        UnitState.objects.update(position_at=None)
        assert client.post("/osmand", query | {"timestamp": stamp}).text == "Received.\n"
    location = {"timestamp": now.isoformat(), "coords": {"latitude": 33.5, "longitude": -112}}
    as_json = client.post("/osmand/", {"device_id": 42, "location": location}, "application/json")
    assert as_json.text == "Received.\n"
    for bad in ({"lat": "x"}, {"timestamp": "nan"}, {"timestamp": "1e99"}, {"id": ""}):
        assert client.get("/osmand/", query | bad).status_code == 400
    hidden = {"X-Forwarded-For": "192.0.2.1"}
    assert client.get("/osmand/", query, headers=hidden).status_code == 403
    settings.AVL_SOURCES = [ipaddress.ip_network("192.0.2.0/24")]
    assert client.get("/osmand/", query).status_code == 403
    assert client.get("/osmand/", query, headers=hidden, REMOTE_ADDR="192.0.2.1").status_code == 200

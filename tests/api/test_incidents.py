import json
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from dispatch.incidents.models import Incident
from tests.builders import north


def test_a_call_is_entered_recommended_and_dispatched(api):
    number = api.enter("house")
    waiting = api.get(f"incidents/{number}/").json()
    assert (waiting["state"], waiting["units"], waiting["channel"]) == ("pending", [], None)
    recommendation = waiting["recommendation"]
    assert recommendation["computed_by"] == "worker"
    fills = {pick["unit"]: pick["fills"] for pick in recommendation["units"]}
    assert set(fills) == {"E1", "L1", "BC1", "E2"}
    assert fills["L1"] == ["LAD"]

    api.post(f"incidents/{number}/dispatch/", reviewed=recommendation["id"], units=list(fills))
    api.post("units/E1/status/", status="responding")
    api.post(f"incidents/{number}/command/", unit="E1", name="Main")
    api.post(f"incidents/{number}/status/", status="WF")
    active = api.get(f"incidents/{number}/").json()
    assert (active["state"], active["status"], active["channel"]) == ("active", "WF", "A2")
    assert (active["recommendation"], active["response_code"]) == (None, "3")
    assert active["command"] == {"unit": "E1", "name": "Main"}
    assert {"unit": "E1", "status": "responding"} in active["units"]
    assert "House fire" in active["voice"]


def test_an_unknown_address_is_entered_unverified(api):
    incident = api.post("incidents/", nature="TREE", address="1 Nowhere Ln").json()
    assert (incident["location_verified"], incident["latitude"]) == (False, None)


@pytest.mark.parametrize(
    ("details", "code"),
    [
        ({"response_code": 2}, "2"),
        ({"response_code": None, "als": None}, "none"),
        *(({"freeway": no}, "none") for no in (False, "no", "0", 0, "False")),
        *(({"freeway": yes}, "2") for yes in (True, "yes", "1", 1)),
    ],
)
def test_loosely_typed_values_keep_their_meaning(api, details, code):
    incident = api.post("incidents/", nature="FALL", **north(0), **details).json()
    assert incident["response_code"] == code


def test_mistyped_values_are_refused_by_name(api):
    for name, values in {
        "nature": [["TREE"], {"a": 1}, True, 1.5, "TR\0EE", None],
        "comments": [["a"], {}, False, "a\0", "x" * 9000],
        "latitude": [True, [33], "NaN", "inf", 91, 10**400, "north"],
        "als": ["maybe", 2, [], {}],
        "received_at": [1, [], "noon", "2026-01-01T10:00", "0001-01-01T00:00+05:00"],
    }.items():
        for value in values:
            response = api.post("incidents/", **{"nature": "TREE", **north(0), name: value})
            assert response.status_code == 400, (name, value)
            assert response.json()[name][0] in response.json()["detail"]
    assert not Incident.objects.exists()


def test_malformed_bodies_are_refused(api):
    call = json.dumps({"nature": "TREE", **north(0)})[:-1]
    endings = ['"comments": NaN', '"comments": "\\ud800"', '"nature": "HOUSE"', '"comment": "x"']
    for raw in [
        *(
            "[]",
            "null",
            "3",
            '"TREE"',
            "{",
            b"\xff\xfe\xfd",
            "[" * 50_000,
            " " * 70_000 + call + "}",
        ),
        *(f"{call}, {ending}}}" for ending in endings),
    ]:
        response = api.send("incidents/", raw)
        assert response.status_code == 400, raw[:80]
        assert response.json()["detail"]
    assert not Incident.objects.exists()


def test_an_unknown_nature_suggests_near_ones(api):
    refusal = api.post("incidents/", nature="HOUS", **north(0)).json()
    assert refusal["suggestions"] == ["HOUSE"]
    assert "Did you mean HOUSE?" in refusal["detail"]


def test_filters(api):
    hour_ago = timezone.now() - timedelta(hours=1)
    old = api.dispatch("TREE", address="12 Oak St", received_at=hour_ago.isoformat())
    api.post(f"incidents/{old}/close/")
    new = api.enter("HOUSE", miles=9, comments="Dog inside")
    between = (hour_ago + timedelta(minutes=1)).isoformat()
    for query, expected in [
        ({}, [new, old]),
        ({"q": "oak 12"}, [old]),
        ({"q": "dog"}, [new]),
        ({"q": f"#{old}"}, [old]),
        ({"q": "%"}, []),
        ({"state": "closed"}, [old]),
        ({"nature": "house"}, [new]),
        ({"unit": "e1"}, [old]),
        ({"jurisdiction": "SUB"}, [new]),
        ({"after": between}, [new]),
        ({"before": between.replace("+", " ")}, [old]),
    ]:
        page = api.get("incidents/", **query).json()
        assert [row["number"] for row in page["results"]] == expected, query
        assert page["count"] == len(expected)


def test_bad_filters_are_refused(api):
    for name, value in [("state", "open"), ("after", "01/02/2026"), ("q", "\0"), ("unit", "\0")]:
        response = api.get("incidents/", **{name: value})
        assert (response.status_code, name in response.json()["detail"]) == (400, True)
    assert api.get("incidents/", cursor="cD1FMQ==").status_code == 404  # One of the units' list.


def test_a_call_entered_between_pages_repeats_no_row(api):
    first, second, third = (api.enter() for _ in range(3))
    page = api.get("incidents/", page_size=2).json()
    api.enter()
    rest = api.get(page["next"].partition("/api/v1/")[2]).json()
    assert [row["number"] for row in page["results"] + rest["results"]] == [third, second, first]
    assert rest["next"] is None


def test_lists_make_no_query_per_row(api, django_assert_num_queries):
    def add_rows(unit):
        api.post(f"units/{unit}/position/", **north(20))
        api.post(f"incidents/{api.dispatch()}/note/", text="Seen")
        api.post("incidents/", nature="TREE", address="Nowhere")
        api.enter()

    def read_lists():
        assert all(api.rows(route) for route in ("incidents/", "units/", "alerts/"))

    add_rows("R2")
    with CaptureQueriesContext(connection) as few:
        read_lists()
    count = len(few)
    add_rows("R5")
    add_rows("U3")
    with django_assert_num_queries(count):
        read_lists()


def test_a_viewer_neither_sees_nor_searches_personal_details(api, api_as):
    number, viewer = api.enter(callback="555-0100", comments="Diabetic"), api_as("viewer")
    for route in ("incidents/", f"incidents/{number}/", f"incidents/{number}/history/"):
        for secret in ("555-0100", "Diabetic"):
            assert secret in api.get(route).text
            assert secret not in viewer.get(route).text
            assert viewer.rows("incidents/", q=secret) == []
    assert len(viewer.rows("incidents/", q="tree")) == 1
    assert viewer.post("incidents/", nature="TREE", **north(0)).status_code == 403


def test_a_terminal_sees_only_its_own_incidents(api, api_as):
    own, other, engine = api.dispatch(), api.dispatch(), api_as("unit", unit="E1")
    assert [row["number"] for row in engine.rows("incidents/")] == [own]
    assert engine.get(f"incidents/{own}/history/").status_code == 200
    assert engine.get(f"incidents/{other}/").status_code == 404
    assert engine.get(f"incidents/{other}/history/").status_code == 404


def test_the_history_is_oldest_first(api):
    number = api.dispatch()
    api.post("units/E1/status/", status="responding")
    entries = api.rows(f"incidents/{number}/history/")
    assert [entry["seq"] for entry in entries] == list(range(1, len(entries) + 1))
    assert (entries[0]["kind"], entries[0]["unit"]) == ("entered", None)
    assert (entries[-1]["unit"], entries[-1]["actor"]) == ("E1", "dispatcher")

"""Recommendations by road. Station 1 is nearest to the call, but across a river."""

import threading

import pytest

from dispatch.geo import roads
from dispatch.geo.models import RoadClosure
from dispatch.geo.roads import loading, routing
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.builders import nature, response_type
from tests.desk import actor, alerts, recommended
from tests.geo.test_roads import at, way

MAIN = way("North Main Street", (1, 0), (2, 0), (3, 0), (5, 0))
BRIDGE = way("River Road", (2, 0), (2, 1), (1, 1))


def place(*miles):
    return "{:.6f}, {:.6f}".format(*at(*miles))


def call(cad, nature="TREE"):
    latitude, longitude = at(1, 1)
    return cad.enter(nature, None, latitude=latitude, longitude=longitude)


@pytest.fixture
def two_bridges(cad):
    roads.store(roads.build([MAIN, BRIDGE, way("Mill Road", (1, 0), (1, 1))]))


def test_the_first_unit_is_the_quickest_by_road(cad, sign_in):
    assert recommended(call(cad)) == ["E1"]
    roads.store(roads.build([MAIN, BRIDGE]))
    incident = call(cad)
    [pick] = incident.waiting_recommendation().units
    assert (pick["unit"], round(pick["seconds"]), pick["estimated"]) == ("E2", 240, False)
    assert pick["miles"] == pytest.approx(1.414, abs=0.002)
    page = sign_in("dispatcher").get(f"/incidents/{incident.number}/review/").text
    assert ">4:00<" in page


@pytest.mark.parametrize(
    ("requirements", "units"),
    [("BC within 5 min", []), ("BC within 7 min", ["BC1"]), ("BC within 1.1 mi", ["BC1"])],
)
def test_ranges(cad, town, requirements, units):
    roads.store(roads.build([MAIN, BRIDGE]))
    nature("RANGE", "Ranged", response_type("R", town, requirements))
    assert recommended(call(cad, "RANGE")) == units


def test_a_closure_reroutes_outlasts_an_import_and_ends_by_itself(cad, two_bridges):
    incident = call(cad)
    said = cad(f"ROAD CLOSE 90 mill rd @ {place(1, 0.5)}; flood")
    assert said.startswith("Mill Road at ")
    assert said == cad("ROAD") == alerts("condition")[0].text
    assert recommended(incident) == ["E2"]
    roads.store(roads.build([way("Mill Rd", (1, 1), (1, 0.7), (1, 0)), BRIDGE, MAIN]))
    assert recommended(call(cad)) == ["E2"]
    cad.outage(90 * 60)
    cad.work()
    assert (recommended(incident), cad("ROAD")) == (["E1"], "No road is closed.")


def test_the_forms_close_list_and_reopen(cad, two_bridges, sign_in):
    client, incident = sign_in("supervisor"), call(cad)
    client.post("/center/close-road/", {"place": place(1, 0.5), "minutes": 30})
    assert "is closed for 30 min" in client.get("/center/").text
    client.post("/center/reopen-road/", {"number": RoadClosure.objects.get().pk})
    cad.work()
    assert recommended(incident) == ["E1"]
    assert RoadClosure.objects.get().reopened_by == "supervisor"


def test_refusals(cad, two_bridges):
    with pytest.raises(Forbidden):
        cad(f"ROAD CLOSE 5 {place(1, 0.5)}", by=actor("dispatcher"))
    with pytest.raises(Conflict, match="not in force"):
        cad("ROAD OPEN 999999999")
    for line, cause in {
        f"0 {place(1, 0.5)}": "one minute",
        f"5 {place(1, 0)}": "Name the road",
        f"5 Elm @ {place(1, 0.5)}": "These do: Mill Road",
        f"5 {place(4, 4)}": "no road within",
        "5 nowhere": "not on file",
    }.items():
        with pytest.raises(NotUnderstood, match=cause):
            cad(f"ROAD CLOSE {line}")


def test_another_process_answers_from_its_old_network_while_it_loads(db, monkeypatch):
    other, go, router = loading.Loader(), threading.Event(), routing.Router
    roads.store(roads.build([MAIN]))
    monkeypatch.setattr(loading, "WAIT_IN_TRANSACTION", 30)
    assert other.router().network.names == [MAIN.name]

    roads.store(roads.build([BRIDGE]))
    monkeypatch.setattr(routing, "Router", lambda network: go.wait(30) and router(network))
    monkeypatch.setattr(loading, "WAIT_IN_TRANSACTION", 0.01)
    assert other.router().network.names == [MAIN.name]
    go.set()
    monkeypatch.setattr(loading, "WAIT_IN_TRANSACTION", 30)
    assert other.router().network.names == [BRIDGE.name]

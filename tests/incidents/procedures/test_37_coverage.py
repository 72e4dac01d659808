"""In the town, an engine reaches about a mile and a half in 240 s."""

import json

import pytest
from shapely import Point
from shapely.geometry import shape

from dispatch.geo import roads
from dispatch.incidents.coverage import ground
from dispatch.incidents.coverage.picture import Picture
from dispatch.incidents.models import Incident, UnitState
from dispatch.incidents.tasks import watch_coverage
from dispatch.region.models import Boundary, Jurisdiction, Unit
from tests.builders import north, set_policy
from tests.desk import alerts

ORDER = "/center/move-ups/"


def suggested():
    return [tuple(row.code for row in move) for move in Picture().move_ups]


def prompts():
    watch_coverage()
    return [a.text for a in alerts("move_up") if not a.incident and not a.confirmed_at]


def moved():
    away = UnitState.objects.exclude(moved_to=None)
    return dict(away.values_list("unit__code", "moved_to__code"))


def take_out(cad, *units, minutes=20):
    for unit in units:
        cad(f"UNAV {unit} {minutes} repair")


def unreached(client, miles):
    place = north(miles)
    point = Point(place["longitude"] + 0.001, place["latitude"])
    features = client.get("/coverage/overlay/").json()["features"]
    return [f["properties"]["kind"] for f in features if shape(f["geometry"]).covers(point)]


def test_the_overlay_follows_the_engines(cad, sign_in):
    viewer = sign_in("viewer")
    assert [unreached(viewer, miles) for miles in (5, 10, 10.8)] == [[], [], ["beyond"]]
    take_out(cad, "E5")
    assert unreached(viewer, 5) == ["lost"]
    cad("MOVE E2 5")
    assert unreached(viewer, 5) == []


def test_the_target_and_the_unit_that_counts_are_policy(cad, town, sign_in):
    viewer = sign_in("viewer")
    take_out(cad, "E5")
    set_policy(town, coverage_seconds=360)
    assert unreached(viewer, 5) == []
    set_policy(town, coverage_seconds=None, coverage_type="RES")
    assert [unreached(viewer, miles) for miles in (5, 8)] == [[], ["beyond"]]
    set_policy(town, coverage_type="BOAT")
    assert "No unit has the capability" in viewer.get("/coverage/").text


def test_a_boundary_is_the_area_served(cad, sign_in):
    south, top = north(6)["latitude"], north(14)["latitude"]
    ring = [[-112.02, south], [-111.98, south], [-111.98, top], [-112.02, top], [-112.02, south]]
    viewer = sign_in("viewer")
    assert unreached(viewer, 13) == []
    boundary = {"type": "Polygon", "coordinates": [ring]}
    suburb = Jurisdiction.objects.get(code="SUB")
    Boundary.objects.create(jurisdiction=suburb, outline=json.dumps(boundary))
    assert unreached(viewer, 13) == ["beyond"]


def test_a_freeway_brings_the_neighbours_within_reach(cad, sign_in):
    viewer = sign_in("viewer")
    take_out(cad, "E5")
    assert unreached(viewer, 4.8) == ["lost"]
    nodes = [(n, *north(n / 4).values()) for n in range(41)]
    tags = {"highway": "trunk", "maxspeed": "65 mph"}
    roads.store(roads.build([roads.Way("North Freeway", tags, nodes)]))
    assert unreached(viewer, 4.8) == []
    assert "times are by road" in viewer.get("/coverage/").text


def test_an_engine_goes_before_a_quint(cad):
    Unit.objects.filter(code="E7").update(capabilities=["LAD", "ENG"])
    Unit.objects.filter(code="L7").update(capabilities=["ENG"])
    take_out(cad, "E5")
    assert suggested() == [("L7", "7", "5")]


def test_the_map_links_to_it(cad, sign_in):
    assert 'href="/coverage/"' in sign_in("viewer").get("/map/").text


def test_only_the_latest_real_calls_weigh(cad, monkeypatch):
    before = Picture().areas["5"].weight
    calls = [cad.enter("DRILL", 5) for _ in range(4)]
    Incident.objects.filter(pk=calls[-1].pk).update(origin="simulated")
    monkeypatch.setattr(ground, "RECENT_CALLS", 3)
    assert Picture().areas["5"].weight == before
    cad.wait(ground.KEPT_SECONDS)
    assert Picture().areas["5"].weight == before + 2 * ground.CALL_WEIGHT


def test_one_click_orders_the_suggestion_and_a_visitor_is_the_next_to_go(cad, sign_in):
    assert suggested() == []
    take_out(cad, "E5")
    [(unit, source, target)] = suggested()
    assert (unit, target) in {("E2", "5"), ("E8", "5")}
    order, desk = f"{unit} {source} 5", sign_in("dispatcher")
    assert f'value="{order}"' in desk.get("/coverage/").text
    assert desk.post(ORDER, {"moves": order}).status_code == 302
    assert (moved(), suggested()) == ({unit: "5"}, [])
    cad("AIQ E5")
    take_out(cad, f"E{int(source) - 1}", f"E{int(source) + 1}")
    assert [who for who, where, _ in suggested() if where == "5"] == [unit]


def test_no_engine_is_suggested_across_aid_groups(cad):
    take_out(cad, "E7", "E8", "E9")
    assert suggested()
    Jurisdiction.objects.filter(code="SUB").update(aid_group="APART")
    assert suggested() == []


@pytest.mark.parametrize(
    ("meanwhile", "refusal"),
    [
        ("DISP {call} E3", "E3 is now dispatched"),
        ("MOVE E3 1", "E3 no longer answers from Station 3"),
        ("AIQ E9", "Station 9 now has E9"),
    ],
)
def test_an_order_that_was_overtaken_moves_nobody(cad, sign_in, meanwhile, refusal):
    take_out(cad, "E5", "E9")
    cad(meanwhile.format(call=cad.enter("TREE", 3)))
    before = moved()
    answer = sign_in("dispatcher").post(ORDER, {"moves": "E2 2 5, E3 3 9"})
    assert (answer.status_code, moved()) == (409, before)
    assert refusal in answer.text


@pytest.mark.parametrize("moves", ["", "E2 5", "E2 2 5, e2 2 9", "E2 2 55", "E99 2 5"])
def test_a_malformed_order_is_refused(cad, sign_in, moves):
    take_out(cad, "E5", "E9")
    assert sign_in("dispatcher").post(ORDER, {"moves": moves}).status_code == 400
    assert moved() == {}


def test_a_viewer_sees_the_suggestion_and_cannot_order_it(cad, sign_in):
    take_out(cad, "E5")
    viewer = sign_in("viewer")
    html = viewer.get("/coverage/").text
    assert "Coverage would go from" in html
    assert ORDER not in html
    assert viewer.post(ORDER, {"moves": "E2 2 5"}).status_code == 403
    assert sign_in("unit", unit="E1").get("/coverage/overlay/").status_code == 403


def test_a_region_without_stations_has_a_page(sign_in):
    viewer = sign_in("viewer")
    assert "no stations yet" in viewer.get("/coverage/").text
    assert viewer.get("/coverage/overlay/").json()["features"] == []
    assert prompts() == []


def test_compromised_coverage_prompts_once_until_it_is_mended(cad, sign_in):
    take_out(cad, "E9")
    assert prompts() == []
    take_out(cad, "E8")
    [prompt] = prompts()
    assert prompt.startswith("Consider move-ups: coverage is compromised around Station")
    assert 'href="/coverage/"' in sign_in("dispatcher").get("/queue/").text
    take_out(cad, "E7")
    assert len(prompts()) == len(alerts("move_up")) == 1
    cad("AIQ E7 E8")
    assert prompts() == []


@pytest.fixture
def only_adjacency(town):
    set_policy(town, compromised_percent=0)


ADJACENT = "Consider move-ups: the adjacent first-due areas of Station 1 and Station 2 will be"


def test_adjacent_areas_that_will_be_uncovered_prompt_at_once(cad, only_adjacency):
    take_out(cad, "E1", "E3", minutes=31)
    take_out(cad, "E2", minutes=30)
    assert prompts() == []
    cad("AIQ E3")
    take_out(cad, "E2", minutes=31)
    assert prompts()[0].startswith(ADJACENT)
    cad("MOVE E8 2")
    assert prompts() == []


def test_engines_on_ordinary_calls_prompt_once_the_time_has_passed(cad, only_adjacency):
    cad.respond("HOUSE")
    cad.wait(1800)
    assert prompts() == []
    cad.wait(1)
    assert prompts()[0].startswith(ADJACENT)


def test_engines_at_a_working_fire_are_not_expected_back(cad, only_adjacency):
    cad.respond("HOUSE")
    cad("WF E1")
    assert prompts()[0].startswith(ADJACENT)

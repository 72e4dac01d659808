import json

import pytest
from django.contrib.staticfiles import finders
from django.core.exceptions import ImproperlyConfigured

from config.settings.maps import tile_source
from dispatch.consoles.mapping.roads import square
from dispatch.geo import roads
from dispatch.region.models import Boundary, Jurisdiction
from tests.builders import north


def spots(client):
    return {unit["code"]: unit["at"] for unit in client.get("/map/situation/").json()["units"]}


def test_a_unit_is_drawn_at_its_scene_else_its_fresh_position_else_its_station(cad, sign_in):
    viewer, fire = sign_in("viewer"), cad.enter("TREE")
    cad("MOVE E5 9")
    assert (spots(viewer)["E1"], spots(viewer)["E5"]) == ("station 1", "station 9")
    sign_in("unit", unit="E1").post("/units/E1/position/", north(2))
    assert spots(viewer)["E1"] == "position"
    cad.wait(600)
    assert spots(viewer)["E1"] == "station 1"
    cad(f"DISP {fire} E1")
    cad("ONS E1")
    assert spots(viewer)["E1"] == f"incident {fire.number}"
    cad(f"CLOSE {fire}")
    assert viewer.get("/map/situation/").json()["incidents"] == []


def test_a_moved_up_units_position_lasts_as_long_as_selection_uses_it(cad, sign_in):
    Jurisdiction.objects.filter(code="SUB").update(position_fresh_seconds=30)
    cad("MOVE E5 9")
    for unit in ("E1", "E5"):
        sign_in("unit", name=unit, unit=unit).post(f"/units/{unit}/position/", north(2))
    cad.wait(60)
    shown = spots(sign_in("viewer"))
    assert (shown["E1"], shown["E5"]) == ("position", "station 9")


def test_a_terminal_sees_only_its_own_unit_and_incident(cad, sign_in):
    ours, theirs = cad.enter("TREE"), cad.enter("FALL", 8, address="9 Private Way")
    cad(f"DISP {ours} E1")
    mct = sign_in("unit", unit="E1")
    shown = mct.get("/map/situation/").json()
    assert [each["number"] for each in shown["incidents"]] == [ours.number]
    assert [each["code"] for each in shown["units"]] == ["E1"]
    page = mct.get("/map/", {"incident": theirs.number}).text
    assert f'data-selected="{ours.number}"' in page
    assert "Private" not in page


@pytest.mark.parametrize("route", ["", "ground/", "situation/", "roads/10/48/102/"])
def test_the_map_needs_a_sign_in(client, town, route):
    assert client.get(f"/map/{route}").url.startswith("/login/")


def test_the_consoles_link_to_the_incident_on_the_map(cad, sign_in):
    fire, desk = cad.enter("TREE"), sign_in("dispatcher")
    link = f"/map/?incident={fire.number}"
    assert link in desk.get("/queue/").text
    assert link in desk.get(f"/incidents/{fire.number}/").text
    assert f'data-center="{fire.latitude} {fire.longitude}"' in desk.get(link).text


def test_an_incident_with_no_point_is_listed_as_not_on_the_map(cad, sign_in):
    cad.enter("TREE", address="Behind the old mill")
    viewer = sign_in("viewer")
    assert viewer.get("/map/situation/").json()["incidents"] == []
    assert "Not on the map" in viewer.get("/map/").text


def test_real_roads_are_credited_and_kept_until_the_next_import(town, sign_in):
    viewer = sign_in("viewer")
    assert viewer.get("/map/ground/").json()["roads"] is None
    nodes = [(1, 33.42, -111.94), (2, 33.43, -111.94)]
    network = roads.build([roads.Way("Mill Avenue", {"highway": "primary"}, nodes)])
    roads.store(network)
    ground = viewer.get("/map/ground/").json()
    assert ground["credits"] == ["Roads © OpenStreetMap contributors (ODbL)"]
    address = f"/map/roads/10/48/102/?edition={ground['roads']}"
    answer = viewer.get(address)
    (line,) = answer.json()["lines"]
    assert line["name"] == "Mill Avenue"
    assert (line["kind"], line["points"][-1]) == ("arterial", [33.43, -111.94])
    assert answer["Cache-Control"] == "private, max-age=86400"
    assert viewer.get("/map/roads/10/49/102/").json()["lines"] == []
    roads.store(network)
    assert "no-store" in viewer.get(address)["Cache-Control"]


def test_a_boundary_is_drawn_with_its_name_inside_it(town, sign_in):
    ring = [[-112, 33], [-111, 33], [-111, 34], [-112, 34], [-112, 33]]
    city = Jurisdiction.objects.get(code="CTY")
    outline = json.dumps({"type": "Polygon", "coordinates": [ring]})
    Boundary.objects.create(jurisdiction=city, outline=outline)
    (area,) = sign_in("viewer").get("/map/ground/").json()["areas"]
    assert (area["name"], area["label_at"]) == (city.name, [33.5, -111.5])


def test_squares_cover_the_world_and_no_more():
    assert square(2, 0, 0) == pytest.approx((-180, -85.0511, 180, 85.0511), abs=1e-4)
    assert square(3, 1, 0) == pytest.approx((0, 0, 180, 85.0511), abs=1e-4)
    assert [square(3, 2, 0), square(1, 0, 0), square(10**30, 0, 0)] == [None] * 3


def test_only_a_configured_tile_server_is_let_through(town, sign_in, settings):
    viewer = sign_in("viewer")
    assert "img-src" not in viewer.get("/map/")["Content-Security-Policy"]
    settings.MAP_TILES = "https://{s}.tiles.example.org:8443/{z}/{x}/{y}.png?key=1"
    settings.MAP_TILES_SOURCE = tile_source(settings.MAP_TILES)
    policy = viewer.get("/map/")["Content-Security-Policy"]
    assert policy.endswith("; img-src 'self' data: https://*.tiles.example.org:8443")
    assert viewer.get("/map/ground/").json()["tiles"] == settings.MAP_TILES


@pytest.mark.parametrize(
    "template",
    [
        "tiles.example.org/{z}/{x}/{y}",
        "https://example.org/{z}/{x}",
        "https://example.org/{z}/{x}/{y}?key={key}",
        "https://example.org;more/{z}/{x}/{y}",
    ],
)
def test_a_wrong_tile_address_is_refused(template):
    with pytest.raises(ImproperlyConfigured, match="ALARMROOM_MAP_TILES"):
        tile_source(template)


def test_leaflet_is_served_from_its_package():
    assert "xstatic" in finders.find("leaflet/leaflet-src.esm.js")

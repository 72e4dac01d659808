"""Lists in the shapes that agencies publish. Every row is made up."""

import json

import pytest

from dispatch.exchange.imports.job import Choices, Job, Unsettled
from dispatch.exchange.imports.running import run
from dispatch.exchange.problems import BadFile
from dispatch.plans.models import Nature
from dispatch.region.accounts import create_account
from dispatch.region.models import Boundary, Hospital, Jurisdiction, Place, Station, Unit
from dispatch.rules.errors import Forbidden


@pytest.fixture
def village(db):
    return Jurisdiction.objects.create(code="VIL", name="Village", timezone="America/New_York")


@pytest.fixture
def send(village, tmp_path):
    """Imports the text, and returns its report with the job's findings."""

    def send(kind, text, user=None, **choices):
        (path := tmp_path / "list").write_text(text)
        job = Job.of(kind, path, choices=Choices(**choices), user=user)
        report = run(job)
        report.findings, report.said = job.findings, " ".join(map(str, report.notes))
        return report

    return send


def layer(*features):
    features = [
        {"type": "Feature", "properties": cells, "geometry": {"type": "Point", "coordinates": at}}
        for cells, at in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


LISTS = {
    "hub": ("X,Y,OBJECTID,STNID,ADDRESS\n-72.58,44.26,1,VFD 7,1 ELM ST", "VFD-7"),
    "company": ("station,lat,lon\nEngine 1/Ladder 24,44.26,-72.58", "ENGINE-1-LADDER-24"),
    "portal": ('Name,City,Location 1\nFire Station #07,Elmdale,"1 Elm St\n(44.26, -72.58)"', "7"),
    "wkt": ("the_geom,FacilityName\nPOINT (-72.58 44.26),Village Fire Dept No. 7", "7"),
    "row numbers": ("id,name,lon,lat\n1,Fire Station 7,-72.58,44.26", "7"),
    "structures": (
        "X,Y,ID,FCODE,NAME\n-72.58,44.26,1048,74026,Station 7\n-72.5,44.2,1049,74034,Police 2",
        "7",
    ),
    "open map": (
        "osm_id,lon,lat,amenity,name,ref\n91,-72.58,44.26,fire_station,Fire Station 7,\n"
        "92,-72.5801,44.26,fire_station,Fire Station 7,\n93,-72.5,44.2,hospital,General,\n"
        "94,-72.4,44.2,fire_station,,",
        "7",
    ),
    "layer": (
        layer(
            ({"NAME": "Main", "STATION_NO": "7"}, [-72.58, 44.26]),
            ({"NAME": "Training ground", "STATION_NO": None}, [-72.5, 44.2]),
        ),
        "7",
    ),
}


@pytest.mark.parametrize(("text", "code"), LISTS.values(), ids=LISTS)
def test_a_station_list_loads_and_loads_again(send, text, code):
    report = send("stations", text)
    rows = Station.objects.values_list("code", "jurisdiction__code", "latitude", "longitude")
    assert list(rows) == [(code, "VIL", 44.26, -72.58)]
    assert "the only one there is" in report.said
    assert [each["geometry"]["coordinates"] for each in report.findings.features] == [
        [-72.58, 44.26]
    ]
    assert send("stations", text).differences == []


def test_projected_coordinates_need_their_projection(send):
    text = "station,x,y\n7,-8079568.6,5505764.4"
    with pytest.raises(Unsettled, match="--crs"):
        send("stations", text)
    send("stations", text, answers={"crs": "EPSG:3857"})
    station = Station.objects.get()
    assert (station.latitude, station.longitude) == pytest.approx((44.26, -72.58), abs=0.01)


def test_codes_are_unique_in_any_order_and_units_find_them(send):
    written = ["VFD 7", "VFD/7", "VFD-7", "North Elmdale Hose and Ladder 1", "Station 9"]
    rows = [f"{code},Hall {n},44.{n},-72.5" for n, code in enumerate(written)]
    send("stations", "\n".join(["stnid,name,y,x", *rows]))
    assert send("stations", "\n".join(["stnid,name,y,x", *reversed(rows)])).differences == []
    units = [f"Engine {n},{code},Engine" for n, code in enumerate(written)]
    send("units", "\n".join(["Apparatus,Station,Unit Type", *units]))
    assert list(Unit.objects.values_list("code", "station__name", "capabilities")) == [
        (f"E{n}", f"Hall {n}", ["ENG"]) for n in range(5)
    ]


def test_another_departments_number_does_not_move_a_station(send):
    send("stations", "name,y,x\nElmdale Fire Station 1,44.2,-72.5")
    both = "name,y,x\nOakdale Fire Station 1,44.4,-72.5\nElmdale Fire Station 1,44.2,-72.5"
    send("stations", both.rpartition("\n")[0])
    assert dict(Station.objects.values_list("code", "latitude")) == {"1": 44.2, "OAKDALE-1": 44.4}
    assert send("stations", both).differences == []


def test_of_several_jurisdictions_the_boundary_decides_or_else_the_sender(send, village):
    Jurisdiction.objects.create(code="TWN", name="Town", timezone="America/New_York")
    ring = [[-72.6, 44.2], [-72.5, 44.2], [-72.5, 44.3], [-72.6, 44.3], [-72.6, 44.2]]
    outline = json.dumps({"type": "Polygon", "coordinates": [ring]})
    Boundary.objects.create(jurisdiction=village, outline=outline)
    text = "stn,city,y,x\n1,Elmdale,44.25,-72.55\n2,Town,44.4,-72.55\n3,,44.5,-72.55"
    with pytest.raises(Unsettled, match="1 row, from row 4"):
        send("stations", text)
    send("stations", text, answers={"jurisdiction": "TWN"})
    whose = Station.objects.values_list("jurisdiction__code", flat=True)
    assert list(whose) == ["VIL", "TWN", "TWN"]
    assert send("stations", text).differences == []
    send("stations", text, values={"jurisdiction": "VIL"})
    assert set(whose.all()) == {"VIL"}
    for _ in range(2):  # The town's own Station 1 is not the village's.
        send("stations", "stn,y,x\n1,44.6,-72.55", values={"jurisdiction": "TWN"})
    assert list(Station.objects.values_list("code", flat=True)) == ["1", "2", "3", "TWN-1"]
    report = send("units", "unit,station,capabilities\nE1,1,ENG")
    assert report.findings.warnings == ['"1" is read as station 1, and not as TWN-1.']


def test_hospitals_and_places_go_by_their_names(send):
    send("hospitals", "ID,NAME,STATUS,Y,X\n00512345,Elmdale Hospital,OPEN,44.2,-72.5")
    assert Hospital.objects.get().code == "ELMDALE-HOSPITAL"
    send("places", "Label,FullAddr,Y,X\nShop,1 ELM ST,44.2,-72.5\nShop,9 OAK ST,44.3,-72.5")
    assert [each.name for each in Place.objects.all()] == ["Shop (1 ELM ST)", "Shop (9 OAK ST)"]


def test_a_missing_column_names_the_flag_that_supplies_it(send):
    text = "Response Types,Words\nBin Fire,A burning bin"
    with pytest.raises(BadFile, match="--map nature=COLUMN"):
        send("natures", text)
    send("natures", text, columns={"nature": "Response Types", "description": "Words"})
    send("natures", "Code,Description\n111,Building fire")
    assert [str(n) for n in Nature.objects.all()] == ["111 Building fire", "BIN-FIRE A burning bin"]
    send("plans", "nature,requirements\nBin Fire,")
    assert Nature.objects.get(plans__jurisdiction__code="VIL").code == "BIN-FIRE"


def test_the_senders_rights_hold(send):
    text = "nature,description\nCAT,Cat in a tree"
    with pytest.raises(Forbidden):
        send("natures", text, create_account("viewer", "viewer")[0])
    with pytest.raises(BadFile, match="only what belongs"):
        send("natures", text, create_account("planner", "planner", "VIL")[0])

"""Outlines from a county's GIS, through a job."""

import pytest
import shapely

from dispatch.exchange.imports.job import Choices, Job
from dispatch.exchange.imports.running import run
from dispatch.exchange.imports.undoing import undo
from dispatch.exchange.problems import BadFile
from dispatch.exchange.schematic import ground
from dispatch.region.models import Boundary, Jurisdiction, Zone
from tests.builders import outline, ring
from tests.exchange.sources.files import collection, feature, write_layer, zipped


def box(south, top):
    return shapely.Polygon(ring(south, top, half_width=0.04))


@pytest.fixture
def send(db, tmp_path):
    def send(*features, path=None, user=None, values=None, **columns):
        if not path:
            (path := tmp_path / "layer.geojson").write_text(collection(features))
        job = Job.of("boundaries", path, user=user, choices=Choices(columns, values or {}))
        return job, run(job)

    return send


@pytest.fixture
def limits(town):
    Boundary.objects.create(jurisdiction=town, outline=outline(0, 10))
    Boundary.objects.create(
        jurisdiction=Jurisdiction.objects.get(code="SUB"), outline=outline(6, 10)
    )


def zones():
    return [(z.code, z.name, z.jurisdiction.code, z.station_order) for z in Zone.objects.all()]


def test_first_due_outlines_become_zones_and_are_taken_back(limits, send, tmp_path):
    shapes = [box(0.5, 2), box(6.5, 8), box(3, 4), box(4, 5), None]
    fields = {"DUE": ["1.0", "Station 07", "Mill Creek / North End Annex", "", "9"]}
    path = zipped(write_layer(tmp_path / "due" / "due.shp", shapes, fields).parent)
    job, report = send(path=path, zone="DUE")
    assert zones() == [
        ("1", "Zone 1", "CTY", ["1"]),
        ("MILL-CREEK-NORTH-END", "Mill Creek / North End Annex", "CTY", []),
        ("STATION-07", "Station 07", "SUB", ["7"]),
    ]
    assert [note.text for note in report.notes[:2]] == [
        "Skipped. It has no code.",
        'Skipped. "9" has no geometry.',
    ]
    assert (len(job.findings.features), job.findings.warnings) == (3, [])
    assert not send(path=path, zone="DUE")[1].differences
    undo(job.record)
    assert (zones(), Boundary.objects.count()) == ([], 2)


def test_a_new_zone_needs_a_jurisdiction_and_takes_its_columns(town, send):
    with pytest.raises(BadFile, match="--set jurisdiction=CODE"):
        send(feature(box(0, 1), BOX="A"), zone="BOX")
    send(feature(box(0, 1), BOX="A"), zone="BOX", values={"jurisdiction": "SUB"})
    send(feature(box(1, 2), BOX="B", NAME="Mill", CITY="City of City", STATION=3), zone="BOX")
    assert zones() == [("A", "Zone A", "SUB", []), ("B", "Mill", "CTY", ["3"])]
    with pytest.raises(BadFile, match="is a zone of"):
        send(feature(box(0, 1), BOX="A"), zone="BOX", values={"jurisdiction": "CTY"})


def test_a_station_column_finds_zones_on_file_and_makes_none(town, send):
    Zone.objects.create(code="1", name="First due 1", jurisdiction=town)
    send(*(feature(box(n, n + 1), OBJECTID=n, STATION=str(n), CITY="City") for n in (1, 2)))
    assert [(row.zone.code, row.jurisdiction) for row in Boundary.objects.all()] == [("1", None)]


@pytest.mark.parametrize("heading", ["A3", "Inc_Muni"])
def test_a_nena_municipality_is_known_by_its_name(town, send, heading):
    send(feature(box(6, 9), AddCode="CTY", County="City", **{heading: "Suburb"}))
    assert Boundary.objects.get().jurisdiction.code == "SUB"


def test_a_zone_that_crosses_a_border_is_warned_of(limits, send):
    job, _ = send(feature(box(5, 8), BOX="A"), zone="BOX")
    assert job.findings.warnings[0].startswith("Partly in CTY: zone A.")


def test_a_planner_draws_only_on_their_own_ground(limits, send, sign_in):
    planner = sign_in("planner", jurisdiction="SUB").user
    for stray, cause in (box(1, 2), "only what belongs to"), (box(5, 8), "another's ground"):
        with pytest.raises(BadFile, match=cause):
            send(feature(stray, BOX="A"), zone="BOX", user=planner)
    job, _ = send(feature(box(7, 8), BOX="A"), zone="BOX", user=planner)
    assert Zone.objects.get().drawn.history.get().history_user == planner
    undo(job.record, planner)
    assert not zones()


def test_an_outline_far_from_the_stations_is_questioned(town, send):
    job, _ = send(feature(box(150, 151), name="Suburb"))
    assert "over 100 miles from every station" in job.findings.warnings[0]


def test_undoing_brings_back_the_demos_outlines(phoenix, send):
    ground.lay()
    before = set(Boundary.objects.values_list("pk", "outline", "retired"))
    job, _ = send(feature(shapely.box(-112, 33.3, -111.9, 33.4), name="Tempe"))
    assert Boundary.objects.filter(retired=True).exists()
    undo(job.record)
    assert set(Boundary.objects.values_list("pk", "outline", "retired")) == before

import json
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from dispatch.exchange.boundaries import import_boundaries
from dispatch.exchange.problems import BadFile
from dispatch.incidents.placing import Whereabouts, locate
from dispatch.region.models import Boundary, Zone
from tests.backoffice.pages import edit, url_of
from tests.builders import outline, ring
from tests.real_data import REAL_DATA

CITY_LIMITS = REAL_DATA / "phoenix" / "boundaries"


def feature(points, kind="Polygon", **properties):
    geometry = {"type": kind, "coordinates": [points]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


@pytest.fixture
def load(town, tmp_path):
    def run(*features, name="limits", encoding="utf-8", **options):
        path = tmp_path / f"{name}.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding)
        return import_boundaries(path, **options)

    return run


@pytest.mark.parametrize(
    "named", [{"NAME": "suburb"}, {"code": "sub"}, {"CITY_NAME": "Town of Suburb"}, {}]
)
def test_a_feature_goes_to_the_jurisdiction_of_its_name_or_code(load, named):
    load(feature(ring(0, 2), **named), name="limits" if named else "suburb", encoding="utf-16")
    assert [(b.jurisdiction.code, b.outline) for b in Boundary.objects.all()] == [
        ("SUB", outline(0, 2))
    ]


def test_features_are_joined_and_a_stranger_is_skipped(load, town):
    islands = feature(ring(0, 1), name="City"), feature(ring(2, 3), name="City")
    report = load(*islands, feature(ring(4, 5), name="Box 12", jurisdiction="CTY"))
    assert len(town.boundary["coordinates"]) == 2
    assert '"Box 12"' in str(report.notes[0])


def test_a_dry_run_and_a_repeat_change_nothing(load):
    assert load(feature(ring(0, 2), name="City"), dry_run=True).differences
    assert not Boundary.objects.exists()
    load(feature(ring(0, 2), name="City"))
    assert not load(feature(ring(0, 2)[::-1], name="City")).differences


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (feature([point[::-1] for point in ring(0, 1)]), "swapped"),
        (feature([[-east, north] for east, north in ring(0, 1)]), "far from every station"),
        (feature([[690000, 880000]] * 4), "projected"),
        (feature(ring(0, 1), "MultiLineString"), "this has a MultiLineString"),
        (feature([["a", None]]), "not rings"),
        (feature(ring(1, 1)), "no area"),
    ],
)
def test_one_bad_feature_stops_them_all(load, bad, cause):
    with pytest.raises(BadFile, match=cause):
        load(feature(ring(0, 2), name="City"), bad | {"properties": {"name": "Suburb"}})
    assert not Boundary.objects.exists()


def test_a_region_takes_its_boundaries_out_and_in(town, tmp_path):
    zone = Zone.objects.create(code="CTY", name="City", jurisdiction=town, station_order=["3"])
    Boundary.objects.create(zone=zone, outline=outline(0, 1))
    Boundary.objects.create(jurisdiction=town, outline=outline(0, 5, (2, 3)))
    call_command("export_region", tmp_path, stdout=StringIO())
    assert not import_boundaries(tmp_path).differences
    Boundary.objects.all().delete()
    call_command("import_region", tmp_path, verbosity=0)
    assert {b.outline for b in Boundary.objects.all()} == {outline(0, 1), outline(0, 5, (2, 3))}


def test_an_upload_replaces_an_outline_and_the_history_shows_no_coordinates(town, sign_in):
    client = sign_in("admin")
    row = Boundary.objects.create(jurisdiction=town, outline=outline(0, 1))
    upload = SimpleUploadedFile("new.geojson", outline(0, 5, (2, 3)).encode())
    assert edit(client, row, file=upload).status_code == 302
    history = client.get(url_of(row, "history")).text
    assert "1 part, 1 hole" in history
    assert "-112.05" not in history
    assert "miles across" in client.get(url_of(town)).text
    assert "This is not GeoJSON" in edit(client, row, outline="{oops").text


@pytest.mark.skipif(not CITY_LIMITS.is_dir(), reason="The Census city limits are not here.")
def test_the_census_city_limits_load(phoenix):
    assert len(import_boundaries(CITY_LIMITS).differences) == 10
    guadalupe = locate(Whereabouts("", 33.3665, -111.9632))
    assert (guadalupe.jurisdiction.code, guadalupe.location_flag) == ("GUA", "")
    assert [zone for zone in Zone.objects.all() if not zone.shape()] == []

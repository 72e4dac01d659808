"""Every format gives the same rows."""

import gzip
import json

import pytest
import shapely

from dispatch.exchange.imports.job import Unsettled
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sources import datasets
from dispatch.exchange.sources.formats import is_gis
from tests.exchange.sources.files import (
    PLACE,
    STATE_PLANE,
    collection,
    feature,
    in_feet,
    job_for,
    read,
    write_layer,
    zipped,
)

FIELDS = {"name": ["Peña", "Nowhere"], "number": [7.0, float("nan")]}
FEATURES = [feature(PLACE, name="Peña", number=7), feature(None, name="Nowhere")]
KML = """<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Placemark><name>Peña</name><description><![CDATA[<table><tr><td>number</td><td>7</td></tr>
</table>]]></description><Point><coordinates>-111.94, 33.42,0</coordinates></Point></Placemark>
<Placemark><name>Nowhere</name></Placemark></Document></kml>"""
CSV = "name,number,geometry\nPeña,7,POINT (-111.94 33.42)\nNowhere,,\n"
LEGACY = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2223"}}
TEXTS = {
    "a.geojson": collection(FEATURES),
    "lines.json": "".join(f"\x1e{json.dumps(each)}\n" for each in FEATURES),
    "feet.json": collection(
        [feature(in_feet(PLACE), name="Peña", number=7), FEATURES[1]], crs=LEGACY
    ),
    "a.kml": KML,
    "a.csv": CSV,
}


def assert_as_written(rows):
    assert [(row["name"], row["number"]) for row in rows] == [("Peña", "7"), ("Nowhere", "")]
    assert shapely.from_wkt(rows[0]["geometry"]).distance(PLACE) < 1e-6
    assert rows[1]["geometry"] == ""


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.gdb"])
def test_a_data_set_in_state_plane_feet_is_read_bare_or_zipped(tmp_path, name, monkeypatch):
    monkeypatch.setattr(datasets, "_BATCH", 1)
    path = write_layer(tmp_path / "export" / name, [PLACE, None], FIELDS)
    for file in (path, zipped(path.parent).rename(tmp_path / "upload")):
        assert is_gis(file)
        assert_as_written(read(file))


@pytest.mark.parametrize("name", TEXTS)
def test_text_is_read_bare_zipped_or_gzipped(tmp_path, name):
    (path := tmp_path / "export" / name).parent.mkdir()
    path.write_text(TEXTS[name])
    (path.parent / "readme.txt").write_text("Illustrative.")
    (packed := tmp_path / "upload").write_bytes(gzip.compress(path.read_bytes()))
    assert is_gis(path) == (name != "a.csv")
    for file in (path, zipped(path.parent), packed):
        assert_as_written(read(file))


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1252"])
def test_a_shapefile_with_no_projection_is_asked_about(tmp_path, encoding):
    path = write_layer(tmp_path / "a.shp", [PLACE, None], FIELDS, encoding=encoding)
    for suffix in (".prj", ".cpg"):
        path.with_suffix(suffix).unlink()
    with pytest.raises(Unsettled, match="--crs"):
        read(path)
    assert_as_written(read(path, crs=STATE_PLANE))
    path.with_suffix(".dbf").unlink()
    with pytest.raises(Unreadable, match=r"lacks its \.dbf"):
        read(path)


def test_a_files_own_projection_wins_with_a_warning(tmp_path):
    job = job_for(path := write_layer(tmp_path / "a.gpkg", [PLACE, None], FIELDS), crs="EPSG:3857")
    assert_as_written(read(path, job))
    assert "EPSG:3857 is not used" in job.findings.warnings[0]


def test_deleted_records_neither_repeat_nor_hide_others(tmp_path, monkeypatch):
    monkeypatch.setattr(datasets, "_BATCH", 2)
    path = write_layer(tmp_path / "a.shp", [PLACE] * 6, {"name": list("ABCDEF")})
    table = path.with_suffix(".dbf")
    table.write_bytes(table.read_bytes().replace(b" B ", b"*B ").replace(b" C ", b"*C "))
    assert [row["name"] for row in read(path)] == list("ADEF")


def test_the_obvious_layer_is_read_and_a_doubt_is_asked(tmp_path):
    path = tmp_path / "county.gpkg"
    for layer in ("Hydrants", "FireStations"):
        write_layer(path, [PLACE], {"name": [layer]}, layer=layer)
    write_layer(path, [PLACE.buffer(0.01)], {"name": ["area"]}, layer="Districts")
    assert read(path)[0]["name"] == "FireStations"
    assert read(path, kind="boundaries")[0]["name"] == "area"
    assert read(path, layer="hydrants")[0]["name"] == "Hydrants"
    with pytest.raises(Unsettled, match="--layer Hydrants"):
        read(path, kind="hospitals")
    with pytest.raises(Unreadable, match='no layer "Wells"'):
        read(path, layer="Wells")

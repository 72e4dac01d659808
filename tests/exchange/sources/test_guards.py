"""No file makes a reader fill the disk, or open another path or a URL."""

import gzip
import socket
import sqlite3
import stat
import zipfile
from contextlib import closing

import pytest
from pyproj import CRS

from dispatch.exchange.imports.job import Unsettled
from dispatch.exchange.problems import Unreadable
from dispatch.exchange.sources import archives, projections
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
from tests.real_data import REAL_DATA

ROWS = "name,number\n" + "Oak,1\n" * 1000
PLACEMARK = "<Placemark><name>{}</name></Placemark>"


@pytest.fixture
def url():
    """Of a listener on loopback, which nothing may call."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/x"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.fixture
def private(tmp_path):
    (path := tmp_path / "private.csv").write_text("name,number\nprivate,1\n")
    return path


def archive_of(path, *members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in members:
            archive.writestr(member, ROWS)
    return path


def test_an_archive_may_not_point_outside_itself(tmp_path):
    link = zipfile.ZipInfo("a.csv")
    link.external_attr = stat.S_IFLNK << 16
    for member in ("../a.csv", "..\\a.csv", str(tmp_path / "a.csv"), link):
        with pytest.raises(Unreadable, match="is a link, or lies outside"):
            read(archive_of(tmp_path / "a.zip", member))


def test_an_archive_is_bounded_in_size_count_and_nesting(tmp_path, monkeypatch):
    path, packed = archive_of(tmp_path / "a.zip", "a.csv", "b.csv"), tmp_path / "a.gz"
    packed.write_bytes(gzip.compress(gzip.compress(path.read_bytes())))
    with pytest.raises(Unreadable, match="archives within archives"):
        read(packed)
    packed.write_bytes(gzip.compress(ROWS.encode())[:-9])
    with pytest.raises(Unreadable, match="cut short"):
        read(packed)
    packed.write_bytes(gzip.compress(ROWS.encode()))
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", len(ROWS) - 1)
    for file in (path, packed):
        with pytest.raises(Unreadable, match="unpacks to more than"):
            read(file)
    monkeypatch.setattr(archives, "MAX_MEMBERS", 1)
    with pytest.raises(Unreadable, match="limit of 1 files"):
        read(path)


@pytest.mark.parametrize("name", ["a.vrt", "a.shp", "a.gpkg", "a.gdb/a00000001.gdbtable"])
def test_a_virtual_data_set_is_not_followed_under_any_name(tmp_path, private, url, name):
    write_layer(tmp_path / "export" / "a.shp", [PLACE], {"name": ["Oak"]})
    (path := tmp_path / "export" / name).parent.mkdir(exist_ok=True)
    (tmp_path / "export" / "a.shp").unlink()
    for target in (private, f"/vsicurl/{url}"):
        path.write_text(
            f'<OGRVRTDataSource><OGRVRTLayer name="private"><SrcDataSource>{target}'
            "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
        )
        for file in (path, zipped(tmp_path / "export")):
            with pytest.raises(Unreadable):
                read(file)


def test_a_geojson_link_to_a_projection_is_not_followed(tmp_path, url):
    link = {"type": "link", "properties": {"href": url, "type": "proj4"}}
    (path := tmp_path / "a.json").write_text(collection([feature(in_feet(PLACE))], crs=link))
    with pytest.raises(Unsettled, match="--crs"):
        read(path)


def test_kml_links_and_entities_are_not_followed(tmp_path, private, url):
    job = job_for(path := tmp_path / "a.kml")
    link = f"<NetworkLink><Link><href>{url}</href></Link></NetworkLink>"
    path.write_text(f"<kml><Document>{link}{PLACEMARK.format('Oak')}</Document></kml>")
    assert read(path, job) == [{"name": "Oak", "geometry": ""}]
    assert "links to other files" in job.findings.warnings[0]
    for target in (private.as_uri(), url):
        entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{target}">]>'
        path.write_text(f"{entity}<kml>{PLACEMARK.format('&e;')}</kml>")
        with pytest.raises(Unreadable, match="entities"):
            read(path)


def test_a_geopackages_views_and_virtual_tables_are_left_out(tmp_path, private):
    job = job_for(path := write_layer(tmp_path / "a.gpkg", [PLACE], {"name": ["Oak"]}))
    with closing(sqlite3.connect(path)) as database:
        database.executescript(f"""
            CREATE VIEW stations AS SELECT * FROM linked;
            INSERT INTO gpkg_contents (table_name, data_type)
                VALUES ('stations', 'attributes'), ('linked', 'attributes');
            PRAGMA writable_schema = ON;
            INSERT INTO sqlite_master VALUES ('table', 'linked', 'linked', 0,
                'CREATE VIRTUAL TABLE linked USING VirtualOGR(''{private}'')');
        """)
    assert [row["name"] for row in read(path, job)] == ["Oak"]
    assert "not read: " in job.findings.warnings[0]
    with pytest.raises(Unreadable, match='no layer "linked"'):
        read(path, layer="linked")


def test_a_projection_may_not_name_a_file(private):
    wkt = CRS(STATE_PLANE).to_wkt("WKT1_ESRI")
    assert projections.declared(wkt)
    for crs in (f"+init={private}:1", f'{wkt[:-1]},EXTENSION["PROJ4","+init={private}:1"]]'):
        assert projections.declared(crs) is None


@pytest.mark.parametrize("name", ["v2.0a.gdb.zip", "v3.0.gpkg"])
def test_nenas_empty_templates_offer_the_right_layers(name):
    if not (path := REAL_DATA / "nena" / f"NG911_GISDataModelTemplate_{name}").is_file():
        pytest.skip("NENA's templates are not here.")
    for kind, layer in ("addresses", "SiteStructureAddressPoint"), ("roads", "RoadCenterLine"):
        with pytest.raises(Unreadable, match=f'"{layer}" has no features'):
            read(path, kind=kind)

import math

import pytest

from dispatch.connections import pidf
from dispatch.rules.caller_fixes import Fix
from dispatch.rules.distance import meters_between
from tests.real_data import REAL_DATA

EXAMPLES = REAL_DATA / "pidf-lo"
RING = "<exterior><LinearRing><posList>{}</posList></LinearRing></exterior>"
CIVIC = "<civicAddress><A3>Town</A3><RD>Elm</RD><STS>St</STS><HNO>12</HNO></civicAddress>"


def document(*locations):
    """Each is what a `location-info` holds, and its method."""
    tuples = "".join(
        '<tuple><status><geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10">'
        f"<location-info>{info}</location-info><method>{method}</method></geopriv></status></tuple>"
        for info, method in locations
    )
    return f'<presence xmlns="urn:ietf:params:xml:ns:pidf">{tuples}</presence>'


def shape(name, pos="33 -112", srs=4326, **measures):
    parts = "".join(f"<{each}>{value}</{each}>" for each, value in measures.items())
    return f'<{name} srsName="urn:ogc:def:crs:EPSG::{srs}"><pos>{pos}</pos>{parts}</{name}>'


def read(info, method="GPS"):
    return pidf.read(document((info, method)))


@pytest.mark.parametrize(
    ("info", "radius"),
    [
        (shape("Point"), None),
        (shape("Point", "33 -112 350", 4979), None),
        ("<Point><coordinates>33:00:00N 112:00:00W</coordinates></Point>", None),
        (shape("Circle", radius=35), 35),
        (shape("Sphere", "33 -112 350", 4979, radius=35), 35),
        (shape("Ellipse", semiMajorAxis=80, semiMinorAxis=20), 80),
        (shape("Ellipsoid", "33 -112 9", 4979, semiMajorAxis=8, semiMinorAxis=2), 8),
        (shape("ArcBand", innerRadius=0, outerRadius=900, startAngle=0, openingAngle=360), 900),
    ],
)
def test_a_shape_is_a_middle_and_a_radius(info, radius):
    assert read(info) == pidf.Reading(Fix("", 33, -112, radius, "GPS"))


@pytest.mark.parametrize("east", [-112, 179.999])
@pytest.mark.parametrize("solid", [False, True])
def test_the_radius_covers_a_polygon_or_prism(east, solid):
    corners = [(33, east), (33.01, east), (33, (east + 180.004) % 360 - 180), (33, east)]
    ring = RING.format(" ".join(f"{n} {e}" + " 30" * solid for n, e in corners))
    flat = f"<Polygon>{ring}</Polygon>"
    prism = f'<Prism srsName="urn:ogc:def:crs:EPSG::4979"><base>{flat}</base></Prism>'
    fix = read(prism if solid else flat).fix
    assert max(meters_between(fix.point, each) for each in corners) <= fix.radius_meters < 600


@pytest.mark.parametrize("opening", [10, 120, 179, 270])
def test_the_radius_covers_an_arc_band(opening):
    band = shape(
        "ArcBand", "1 1", innerRadius=900, outerRadius=2000, startAngle=300, openingAngle=opening
    )
    fix = read(band, "").fix
    assert fix.is_tower
    for reach in (900 / 111_195, 2000 / 111_195):
        for angle in map(math.radians, range(300, 301 + opening)):
            edge = 1 + reach * math.cos(angle), 1 + reach * math.sin(angle)
            assert meters_between(fix.point, edge) <= fix.radius_meters + 1


def test_the_callers_own_point_is_not_mixed_with_a_towers_address():
    tower = CIVIC + shape("Circle", "34 -111", radius=3000), "Cell"
    fix = pidf.read(document(tower, (shape("Circle", radius=9), "A-GPS"))).fix
    assert fix == Fix("", 33, -112, 9, "A-GPS")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<presence>", "not well-formed"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        (f"<a>{' ' * 32_000}</a>", "over 32,000"),
        ("<a>" * 4000 + "</a>" * 4000, "no address or position"),
    ],
    ids=range(4),
)
def test_an_unreadable_document_says_why(text, cause):
    assert cause in pidf.read(text).problem


@pytest.mark.parametrize(
    "bad",
    [
        shape("Point", "nan 1"),
        shape("Point", "-112 33"),
        shape("Point", "33"),
        shape("Point", srs=3857),
        shape("Circle"),
        shape("Circle", radius=-1),
    ],
)
def test_a_bad_shape_keeps_the_address(bad):
    reading = read(CIVIC + bad)
    assert reading.fix == Fix("12 Elm St, Town", method="GPS")
    assert "was not read" in reading.problem


@pytest.mark.skipif(not EXAMPLES.is_dir(), reason="needs the published examples")
@pytest.mark.parametrize(
    ("name", "address", "point", "radius"),
    [
        ("DeviceCircleWithConfidence", "", (41.760537, -88.261914), 50),
        ("DeviceCivicLocation", "2106 E NEW YORK ST, AURORA", None, None),
        ("DevicePointLocation", "", (41.772035, -88.473291), None),
        ("PersonDeviceCivicCircleLocation", "1657 Kay Ave, Simi Valley", (34.2685, -118.6665), 50),
        ("RFC5491TupleArcBandLocation", "", (-43.5421, 153.2416), 755),
        ("RFC5491TupleCivicLocation", "123 Broadway Suite 75, New York", None, None),
        ("RFC5491TupleEllipseLocation", "", (42.5463, -73.2512), 1275),
        ("RFC5491TuplePolygonLocation", "", (43.261, -73.272), 17_270),
        ("RFC6848Figure7Example", "I5 milepost 248 pole 22-109-689", None, None),
    ],
)
def test_the_published_examples(name, address, point, radius):
    reading = pidf.read((EXAMPLES / f"{name}.xml").read_text())
    assert (reading.problem, reading.fix.address) == ("", address)
    assert reading.fix.point == pytest.approx(point, abs=1e-4)
    assert reading.fix.radius_meters == (radius and pytest.approx(radius, rel=0.03))

import csv
import json

import pytest
from django.core.management import call_command

from dispatch.exchange.addresses import import_addresses
from dispatch.exchange.boundaries import import_boundaries
from dispatch.exchange.schematic import ground
from dispatch.geo import addresses, roads
from dispatch.geo.models import Address
from dispatch.region.ground import ground as region_ground
from dispatch.region.models import Jurisdiction, Place, Station
from dispatch.rules.distance import miles_between
from tests.real_data import REAL_DATA

TEMPE = REAL_DATA / "tempe" / "addresses.csv"


@pytest.fixture
def schematic(phoenix):
    ground.lay()


def test_each_station_and_place_lies_in_its_own_jurisdiction_alone(schematic):
    known = region_ground()
    for row in [*Station.objects.all(), *Place.objects.all()]:
        point = row.latitude, row.longitude
        inside = [key for key, area in known.jurisdictions.items() if area.covers(point)]
        assert inside == [row.jurisdiction_id], row
    drawn = [each.zone for each in known.zones.values() if each.drawn]
    for place in Place.objects.all():
        found = [z for z in known.zones_at((place.latitude, place.longitude)) if z in drawn]
        assert found == ([place.zone] if place.zone in drawn else []), place


def test_typed_locations_are_found_and_no_road_ranks_units(schematic):
    for typed, point in {
        "1450 E APACHE BL": (33.4148, -111.9143),
        "S RURAL RD/E SOUTHERN AV": (33.3926, -111.9262),
        "mill & university": (33.4219, -111.9400),
        "7th st & camelback": (33.5094, -112.0650),
        "7th ave & camelback": (33.5094, -112.0825),
        "35XX W THOMAS RD": (33.4804, -112.1350),
    }.items():
        match = addresses.resolve(typed).match
        assert miles_between(match.latitude, match.longitude, *point) < 0.1, typed
    assert roads.current() is None


def test_real_boundaries_replace_the_schematic_ones_of_their_kind(schematic, tmp_path):
    ring = [[-112, 33.3], [-111.9, 33.3], [-111.9, 33.4], [-112, 33.3]]
    path = tmp_path / "tempe.geojson"
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    import_boundaries(path, dry_run=True)
    assert len(region_ground().jurisdictions) == 14
    import_boundaries(path)
    assert list(region_ground().jurisdictions) == [Jurisdiction.objects.get(code="TMP").pk]
    assert sum(bool(each.drawn) for each in region_ground().zones.values()) == 4


def test_a_region_somewhere_else_leaves_the_schematic_boundaries(schematic):
    before = set(region_ground().jurisdictions)
    call_command("import_region", "county")
    assert before < set(region_ground().jurisdictions)
    assert ground.boundaries("zone").count() == 4


def test_real_addresses_replace_the_schematic_ones(town, tmp_path):
    ground.lay()
    path = tmp_path / "points.csv"
    for number in (12, 14):
        path.write_text(f"number,street,lat,lon\n{number},E Elm St,33.4,-112\n")
        import_addresses(path)
    assert sorted(map(str, Address.objects.all())) == ["12 E ELM ST", "14 E ELM ST"]
    assert not addresses.resolve("1450 E APACHE BL").match


@pytest.mark.skipif(not TEMPE.is_file(), reason=f"The Tempe addresses are not at {TEMPE}.")
def test_most_real_tempe_addresses_lie_in_the_schematic_tempe(schematic):
    tempe = region_ground().jurisdictions[Jurisdiction.objects.get(code="TMP").pk]
    with TEMPE.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["addr:city"] == "Tempe"]
    inside = sum(tempe.covers((float(row["lat"]), float(row["lon"]))) for row in rows)
    assert inside > 0.9 * len(rows)

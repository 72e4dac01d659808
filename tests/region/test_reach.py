"""Zones from release 0.1.0 apply where they did."""

from importlib import import_module

import pytest
from django.apps import apps

from dispatch.exchange.folders import import_table
from dispatch.region.models import Boundary, Jurisdiction, Zone
from tests.builders import north, outline


@pytest.mark.parametrize(("drawn", "crossing"), [(False, {"OVER"}), (True, {"OVER", "NEAR"})])
def test_an_upgrade_keeps_the_reach_of_zones_across_a_border(town, drawn, crossing):
    """Undrawn, the border is midway between stations 5 and 7."""
    suburb = Jurisdiction.objects.get(code="SUB")
    if drawn:
        Boundary.objects.create(jurisdiction=town, outline=outline(0, 10))
        Boundary.objects.create(jurisdiction=suburb, outline=outline(6.8, 10))
    for code, owner, radius in [("OVER", suburb, 2.5), ("NEAR", suburb, 1.5), ("ALL", town, 5)]:
        Zone.objects.create(
            code=code, name=code, jurisdiction=owner, **north(8), radius_miles=radius
        )
    migration = import_module("dispatch.region.migrations.0013_zones_keep_their_reach")
    migration.keep_reach(apps, None)
    for rows in (Zone.objects, Zone.history):
        reaching = dict(rows.exclude(reaches=[]).values_list("code", "reaches"))
        assert reaching == {code: ["CTY"] for code in crossing}


@pytest.mark.parametrize(("column", "reaches"), [("notes", ["CTY"]), ("reaches", [])])
def test_a_file_without_the_column_reaches_where_it_lies(town, tmp_path, column, reaches):
    path = tmp_path / "zones.csv"
    path.write_text(
        f"zone,name,jurisdiction,latitude,longitude,radius_miles,{column}\n"
        f"OVER,Over,SUB,{north(7)['latitude']},-112,2,\n"
    )
    assert len(import_table("zones", path, dry_run=True).notes) == len(reaches)
    assert not Zone.objects.exists()
    import_table("zones", path)
    assert Zone.objects.get().reaches == reaches

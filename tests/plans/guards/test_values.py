"""Timers in their order, and points in the region."""

import pytest
from django.core.management import call_command

from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.problems import BadFile
from dispatch.exchange.tables import table_named
from dispatch.incidents.actions.units.unit_statuses import report_position
from dispatch.incidents.placing import Whereabouts, locate
from dispatch.region.models import Channel, Hospital, Jurisdiction, Place, Station, Unit, Zone
from dispatch.rules.errors import NotUnderstood
from tests import builders

NO_SIGN = {"latitude": 33.0, "longitude": 112.0}


@pytest.fixture
def client(town, sign_in):
    return sign_in("admin")


def load(**tables):
    import_files(TableFile(table_named(k), f"{k}.csv", text.encode()) for k, text in tables.items())


def test_a_chase_keeps_its_order_through_inheritance(attempt, client, town):
    suburb = Jurisdiction.objects.get(code="SUB")
    assert "(150 s) would come later than" in attempt(client, suburb, ack_seconds=150)
    assert "mark unavailable" in attempt(client, suburb, cover_seconds=200)
    assert attempt(client, suburb, ack_seconds=100) == ""
    assert "In Suburb (SUB)" in attempt(client, town, cover_seconds=90)


def test_a_stations_own_timers_count_too(by_form, client, town):
    Station.objects.filter(code="9").update(ack_seconds=100)
    assert "In Station 9" in by_form(client, town, cover_seconds=90)


def test_changes_that_fit_together_are_imported_together(town):
    builders.set_policy(Jurisdiction.objects.get(code="SUB"), ack_seconds=100)
    load(
        jurisdictions="code,name,ack_seconds,cover_seconds,tactical_channels\n"
        "CTY,City,,90,A1\nSUB,Suburb,45,,A7",
        channels="channel,retired\nA2,yes\nA3,yes",
    )
    assert Jurisdiction.objects.get(code="SUB").policy.cover_seconds == 90
    assert Channel.objects.filter(retired=True).count() == 2


def test_what_breaks_a_rule_already_is_edited_in_other_ways(attempt, client, town):
    builders.set_policy(town, ack_seconds=500)
    Channel.objects.update(retired=True)
    lost = Place.objects.create(name="Lost", jurisdiction=town, **NO_SIGN)
    assert attempt(client, town, aoi_seconds=300) == ""
    assert attempt(client, lost, notes="To be checked") == ""
    assert "minus sign" in locate(Whereabouts("Lost")).location_flag


def test_no_table_takes_a_point_far_away(attempt, client, town):
    for model, values in [
        (Station, {"code": "20"}),
        (Zone, {"code": "Z", "name": "Z", "radius_miles": 1}),
        (Place, {"name": "Mall"}),
        (Hospital, {"code": "H", "name": "H"}),
    ]:
        refusal = attempt(client, model, jurisdiction=town, **values, **NO_SIGN)
        assert "A minus sign looks missing" in refusal
    elsewhere = attempt(client, Station.objects.get(code="1"), latitude=43.0)
    assert "far from the region's stations" in elsewhere


def test_stations_that_come_together_do_not_vouch_for_each_other(town):
    with pytest.raises(BadFile) as refusal:
        load(stations="station,jurisdiction,lat,lon\n20,CTY,43,-112\n21,CTY,43.01,-112")
    assert len(refusal.value.errors) == 2


def test_a_first_station_goes_by_its_time_zone(db, by_form, sign_in):
    city = Jurisdiction.objects.create(code="NEW", name="New", timezone="America/Phoenix")
    client, first = sign_in("admin"), {"code": "1", "jurisdiction": city}
    assert "minus sign" in by_form(client, Station, **first, **NO_SIGN)
    assert by_form(client, Station, **first, **builders.north(0)) == ""


def test_a_whole_region_loads_beside_another(town):
    Station.objects.update(latitude=47.6, longitude=-122.3)
    call_command("import_region", "rogers", verbosity=0)
    assert Station.objects.filter(jurisdiction__code="ROG").count() > 1


def test_a_call_is_questioned_and_a_units_position_refused(cad):
    assert "minus sign" in locate(Whereabouts("", **NO_SIGN)).location_flag
    unit = Unit.objects.get(code="E1")
    with pytest.raises(NotUnderstood, match="minus sign"):
        report_position(cad.actor, unit, **NO_SIGN)
    assert Unit.objects.get(code="E1").state.position_at is None

from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.models import UnitState
from dispatch.region.models import Station
from tests.builders import north


def place(unit):
    return {axis: unit[axis] for axis in ("latitude", "longitude")}


def test_the_fleet(api):
    number = api.dispatch()
    fleet = {row["unit"]: row for row in api.rows("units/")}
    assert len(fleet) == UnitState.objects.count()
    assert (fleet["E1"]["status"], fleet["E1"]["incident"]) == ("dispatched", number)
    idle = fleet["L1"]
    assert (idle["status"], idle["incident"], idle["aoi"]) == ("in_quarters", None, False)
    assert (idle["station"], idle["capabilities"], place(idle)) == ("1", ["LAD", "BLS"], north(1))


def test_a_position_counts_while_fresh_and_then_the_present_station(api):
    assert api.post("units/e1/position/", **north(4)).status_code == 200
    assert place(api.get("units/E1/").json()) == north(4)
    UnitState.objects.filter(unit__code="E1").update(
        position_at=timezone.now() - timedelta(minutes=3), moved_to=Station.objects.get(code="9")
    )
    moved = api.get("units/E1/").json()
    assert (moved["station"], place(moved)) == ("9", north(9))


def test_a_terminal_sees_and_moves_only_its_own_units(api_as):
    station = api_as("station", station="2")
    assert [row["unit"] for row in station.rows("units/")] == ["E2", "R2"]
    assert station.post("units/R2/position/", **north(0)).status_code == 200
    assert station.post("units/E1/position/", **north(0)).status_code == 403
    assert station.get("units/E1/").status_code == 404


def test_an_unknown_unit_suggests_near_ones(api):
    response = api.get("units/HM88/")
    assert (response.status_code, response.json()["suggestions"]) == (404, ["HM8"])

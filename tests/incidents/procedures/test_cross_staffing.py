import pytest

from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict
from tests.desk import recommended, status


@pytest.fixture(autouse=True)
def _one_crew(town):
    Unit.objects.filter(code__in=["E5", "BR5"]).update(crew="5")


def test_sending_one_vehicle_takes_the_other_out_until_it_returns(cad):
    cad.respond("TREE", 5)
    assert (status("BR5"), status("R5")) == ("unavailable", "in_quarters")
    with pytest.raises(Conflict, match="they are on E5"):
        cad("AIQ BR5")
    cad("AIQ BR5 E5")
    assert status("BR5") == "in_quarters"


def test_both_are_never_recommended_or_sent(cad):
    call = cad.enter("DRILL", 5)
    cad(f"SC {call} ENG, BR")
    assert recommended(call) in (["BR5", "E3"], ["BR5", "E7"])
    with pytest.raises(Conflict, match="BR5 shares its crew with E5"):
        cad(f"DISP {call} E5 BR5")


def test_one_vehicles_own_status_never_takes_out_the_other(cad):
    cad("UNAV BR5 600 repair")
    assert recommended(cad.enter("TREE", 5)) == ["E5"]
    cad.respond("TREE", 5)
    cad("AOR E5")
    assert status("BR5") == "unavailable"


def test_a_crew_whose_engine_breaks_down_can_take_the_brush_truck(cad):
    cad.respond("TREE", 5)
    cad("UNAV E5 60 flat tire")
    assert status("BR5") == "in_quarters"


def test_a_crew_that_cannot_be_reached_keeps_both_out_until_it_is(cad):
    cad(f"DISP {cad.enter('TREE', 5)}")
    cad.wait(180)
    assert (status("E5"), status("BR5")) == ("unavailable", "unavailable")
    cad("AIQ E5")
    assert status("BR5") == "in_quarters"

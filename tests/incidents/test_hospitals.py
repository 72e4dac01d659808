import pytest

from dispatch.region.models import Hospital, Jurisdiction
from dispatch.rules.errors import Conflict, NotUnderstood
from tests.builders import north
from tests.desk import open_alerts


@pytest.fixture
def call(cad):
    call = cad.respond("TREE")
    home = Jurisdiction.objects.get(pk=call.jurisdiction_id)
    for code, miles in (("FAR", 9), ("NEAR", 2)):
        name, offers = f"{code.title()} General", ["TRAUMA"] * (miles > 5)
        Hospital.objects.create(
            code=code, name=name, jurisdiction=home, capabilities=offers, **north(miles)
        )
    cad("ONS E1")
    return call


def destination(call):
    return call.assignments.values_list("destination__code", flat=True).get()


def test_a_destination_is_named_changed_and_undone(cad, call):
    assert cad("trn e1 to near") == "E1 transporting. E1's destination is Near General."
    assert cad("TRN E1 TO FAR") == "E1's destination is Far General."
    with pytest.raises(Conflict, match="TIME corrects when that was"):
        cad("TRN E1 TO NEAR AT 12:00")
    assert destination(call) == "FAR"
    with pytest.raises(NotUnderstood, match="NEAR"):
        cad("TRN E1 TO NAER")
    cad("UNDO E1")
    assert destination(call) is None


def test_the_closest_is_first_and_a_diversion_shows_until_it_ends(cad, call, sign_in):
    crew = sign_in("unit", unit="E1")
    cad("DIVERT NEAR 30 CT is down")
    page = crew.get("/units/E1/transport/").text
    assert page.index("Near General · 2.0 mi · ON DIVERSION") < page.index("9.0 mi · TRAUMA")
    assert "ON DIVERSION until 12:30: CT is down" in cad("TRN E1 TO NEAR")
    cad.wait(1801)
    assert "DIVERSION" not in cad("TRN E1 TO NEAR")


def test_a_unit_on_its_way_is_told_of_a_diversion(cad, call):
    cad("TRN E1 TO NEAR")
    assert cad("DIVERT NEAR 5 full").endswith("E1 is on its way there.")
    assert open_alerts(call)[0].startswith("Relay to E1: Near General is ON DIVERSION")
    assert cad("DIVERT NEAR 0") == "Near General is taking patients."

import pytest

from dispatch.plans.models import StatusName
from dispatch.region.models import Jurisdiction
from dispatch.rules.errors import Conflict
from tests.desk import history


@pytest.fixture(autouse=True)
def names(town):
    suburb = Jurisdiction.objects.get(code="SUB")
    for jurisdiction, status, name in [
        (town, "on_radio", "On Air"),
        (town, "on_scene", "Arrived"),
        (suburb, "on_scene", "At Scene"),
        (suburb, "unavailable", "Out of Service"),
    ]:
        StatusName.objects.create(jurisdiction=jurisdiction, status=status, name=name)


def test_each_unit_goes_by_its_own_agencys_names_or_its_parents(cad):
    fire = cad.enter("TREE")
    cad(f"DISP {fire} E1 E7")
    assert cad("ONS E1 E7") == "E1 Arrived. E7 At Scene."
    cad(f"HOLD {fire} E1")
    assert history(fire, "unit_status")[-1] == "E7 released, On Air."


def test_refusals_use_the_names(cad):
    fire = cad.enter("TREE")
    assert cad("UNAV E8 30 fuel").startswith("E8 Out of Service for")
    with pytest.raises(Conflict, match="E8 is Out of Service"):
        cad(f"DISP {fire} E8")
    cad(f"DISP {fire} E7")
    with pytest.raises(Conflict, match="it must be At Scene or at destination"):
        cad("TRN E7")


def test_pages_use_the_names_and_the_api_its_fixed_values(cad, sign_in):
    cad("UNAV E8 30 fuel")
    client = sign_in("unit", unit="E8")
    page = client.get("/", follow=True).text
    assert ">Out of Service<" in page
    assert "</b> On Air<" in page
    assert client.get("/api/v1/units/E8/").json()["status"] == "unavailable"

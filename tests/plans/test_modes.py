import pytest

from dispatch.plans import usage
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Zone
from dispatch.rules.errors import Conflict, Forbidden
from tests.desk import actor, recommended


@pytest.fixture
def storm(town):
    mode = Mode.objects.create(code="STORM", name="Storm")
    Plan.objects.create(
        nature=Nature.objects.get(code="HOUSE"),
        jurisdiction=town,
        mode=mode,
        response_type=ResponseType.objects.get(code="ST"),
    )
    return mode


def test_a_mode_reduces_new_calls_until_it_is_switched_back(cad, storm):
    before = cad.enter("HOUSE")
    assert cad("mode cty storm monsoon") == "City is now in Storm mode: monsoon."
    during = cad.enter("HOUSE")
    cad("MODE CTY NORMAL")
    assert recommended(during) == ["E1"]
    assert recommended(before) == recommended(cad.enter("HOUSE")) == ["E1", "L1", "BC1", "E2"]
    assert during.requests.get().plan_version["mode"] == "STORM"


def test_a_child_inherits_the_modes_plans_but_not_the_switch(cad, storm):
    cad("MODE CTY STORM")
    assert rspreq("HOUSE", "SUB").requirements == "2 ENG, LAD, BC"
    cad("MODE SUB STORM")
    assert rspreq("HOUSE", "SUB").source == "inherited from CTY, for Storm mode"


def test_a_zones_plan_outranks_the_mode(cad, storm, town):
    zone = Zone.objects.create(code="PORT", name="Airport", jurisdiction=town)
    first_alarm = ResponseType.objects.get(code="1A")
    house = Nature.objects.get(code="HOUSE")
    house.plans.create(jurisdiction=town, zone=zone, response_type=first_alarm)
    cad("MODE CTY STORM")
    assert rspreq("HOUSE", "CTY", zone="PORT").response_type == "1A"


def test_rspreq_and_the_consoles_show_the_mode(cad, storm, sign_in):
    client = sign_in("supervisor")
    client.post("/center/mode/", {"jurisdiction": "cty", "mode": "storm"})
    assert cad("MODE") == "City is in Storm mode."
    assert "Storm mode: it does not change this plan." in cad("RSPREQ TREE, CTY")
    assert "City is in Storm mode." in client.get("/queue/").text
    answer = client.get("/api/v1/rspreq/?nature=HOUSE&jurisdiction=CTY").json()
    assert (answer["mode"], answer["requirements"]) == ("STORM", "ENG")


def test_a_switch_that_cannot_be_right_is_refused(cad, storm):
    Mode.objects.create(code="EMPTY", name="Empty")
    with pytest.raises(Forbidden):
        cad("MODE CTY STORM", by=actor("dispatcher"))
    with pytest.raises(Conflict, match="already on its normal plans"):
        cad("MODE CTY NORMAL")
    with pytest.raises(Conflict, match="has no plans in City"):
        cad("MODE CTY EMPTY")


def test_a_mode_in_force_cannot_be_retired(cad, storm):
    cad("MODE CTY STORM")
    storm.retired = True
    with pytest.raises(Conflict, match="Switch back first"):
        usage.check_change(storm)

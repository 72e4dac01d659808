import pytest

from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules.errors import Conflict
from tests import builders
from tests.desk import assigned, history, recommended


@pytest.fixture
def cad(cad, town):
    """The town gains an agency outside the aid group, whose engine is the closest of all."""
    agency = Jurisdiction.objects.create(code="OUT", name="Outside", parent=town, aid_group="OUT")
    builders.station("X", 0.2, agency, {"X1": "ENG"})
    return cad


def test_14_automatic_aid_ignores_borders(cad):
    assert recommended(cad.enter("TREE", 8, jurisdiction="CTY")) == ["E8"]


def test_14_an_outside_station_does_not_decide_the_jurisdiction(cad):
    assert cad.enter("TREE").jurisdiction.code == "CTY"


def test_14_enhanced_aid_needs_no_approval_inside_its_zone_in_either_direction(cad, town):
    Zone.objects.create(code="STRIP", name="Strip", jurisdiction=town, enhanced_aid=["OUT", "CTY"])
    assert recommended(cad.enter("TREE", zone="STRIP")) == ["X1"]
    assert recommended(cad.enter("TREE", 2, zone="STRIP", jurisdiction="OUT")) == ["E2"]
    assert recommended(cad.enter("TREE", 2, jurisdiction="OUT")) == ["X1"]


def test_14_one_way_aid_sends_its_unit_and_the_next(cad, town):
    Zone.objects.create(code="BASE", name="Base", jurisdiction=town, one_way_aid=["OUT"])
    fire = cad.enter("TREE", zone="BASE")
    cad(f"DISP {fire}")
    assert assigned(fire) == ["X1", "E1"]


def test_15_other_mutual_aid_waits_for_a_named_approver(cad):
    fire = cad.enter("TREE")
    assert fire.waiting_recommendation().passed_over[0]["reason"] == "mutual aid, not approved"
    for line in (f"DISP {fire} X1", f"AU X1 {fire}"):
        with pytest.raises(Conflict, match="X1 is mutual aid, not approved"):
            cad(line)
    cad(f"AID {fire} OUT Battalion 7")
    assert recommended(fire) == ["X1"]
    assert history(fire, "aid") == ["Mutual aid from Outside approved by Battalion 7."]


def test_16_the_lakes_and_the_airport_have_plans_of_their_own(phoenix):
    assert rspreq("BOATA", "PEO", zone="LAKE-PLEASANT").response_type == "3-1-M"
    assert rspreq("BOATA", "TMP", zone="TOWN-LAKE").response_type == "3-1-M"
    assert rspreq("A2", "PHX", zone="SKY-HARBOR").response_type == "ARF2-1"

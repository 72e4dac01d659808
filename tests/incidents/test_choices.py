"""Second choices, groups and uncounted units, from the recommendation to the last slot owed."""

import pytest

from dispatch.plans.models import ResponseType
from tests import builders
from tests.desk import alerts, assigned, owed, recommended


@pytest.fixture
def call(cad, town):
    def enter(requirements, miles=0):
        builders.nature("BARN", "Barn fire", builders.response_type("BARN", town, requirements))
        return cad.enter("BARN", miles)

    return enter


def test_the_second_group_meets_the_plan_and_its_silent_unit_is_covered_in_kind(cad, call):
    cad("UNAV HM8 30 repair")
    fire = call("[ENG, HM] else [RES]")
    assert (owed(fire), recommended(fire)) == (["ENG", "HM"], ["R2"])
    cad(f"DISP {fire}")
    assert (owed(fire), recommended(fire)) == ([], None)
    cad.wait(125)
    assert (assigned(fire), owed(fire)) == (["R2", "R5"], [])


def test_a_short_first_group_gives_way_when_the_second_can_go_whole(cad, call):
    cad("UNAV HM8 30 repair"), cad("UNAV R5 30 repair")
    fire = call("[ENG, HM] else [2 RES]")
    assert "short of: HM" in cad(f"DISP {fire}")
    cad("AIQ R5")
    assert recommended(fire) == ["R2", "R5"]
    cad(f"DISP {fire}")
    assert owed(fire) == []


def test_a_dispatcher_may_send_the_other_group_by_name(cad, call):
    fire = call("LAD, [ENG, HM] else [2 RES]")
    cad(f"DISP {fire} R2")
    assert (owed(fire), recommended(fire)) == (["LAD", "RES"], ["L1", "R5"])


def test_a_special_call_takes_groups_and_closer_units(cad, call):
    cad("UNAV HM8 30 repair")
    fire = call("BC")
    cad(f"DISP {fire}")
    cad(f"SC {fire} [2 eng, hm] else [br], res if closer")
    assert recommended(fire) == ["R2", "BR5"]
    cad(f"DISP {fire}")
    assert (owed(fire), recommended(fire)) == ([], None)


def test_an_uncounted_unit_is_not_owed_covered_or_offered_twice(cad, call):
    fire = call("BR, RES if closer")
    assert (owed(fire), recommended(fire)) == (["BR"], ["R2", "BR5"])
    cad(f"DISP {fire} R2")
    assert recommended(fire) == ["BR5"]
    cad(f"DISP {fire}"), cad("ACK BR5")
    cad.wait(200)
    assert "No cover is needed" in alerts("cover")[0].text
    assert (assigned(fire), owed(fire), recommended(fire)) == (["BR5"], [], None)


def test_a_balance_does_not_replace_a_second_choice(cad, call, town):
    cad("UNAV HM8 30 repair")
    fire = call("HM else BR")
    cad(f"DISP {fire}"), cad("ACK BR5"), cad("AIQ HM8")
    ResponseType.objects.create(code="MORE", jurisdiction=town, requirements="HM else BR, U")
    cad(f"BAL {fire} MORE")
    assert (owed(fire), recommended(fire)) == (["U"], ["U3"])


def test_the_recommendation_says_why_on_the_page_and_in_the_api(call, sign_in):
    fire = call("HM within 2 mi else BR")
    desk, why = sign_in("dispatcher"), "No HM within 2 mi is left for this slot."
    assert why in desk.get(f"/queue/?incident={fire.number}").text
    answer = desk.get(
        f"/api/v1/incidents/{fire.number}/", headers={"Authorization": f"Token {desk.token}"}
    )
    assert answer.json()["recommendation"]["units"][0]["why"] == why

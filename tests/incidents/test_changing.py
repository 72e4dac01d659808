"""The caller was wrong about the place or the nature, and closer units are offered."""

import pytest

from dispatch.incidents.actions.calls.changing import relocate
from dispatch.incidents.actions.sending.swapping import swap
from dispatch.incidents.actions.units.unit_statuses import report_position
from dispatch.incidents.finding import find_unit
from dispatch.incidents.placing import Whereabouts
from dispatch.plans.models import Nature, Plan
from dispatch.region.models import Jurisdiction
from dispatch.rules.errors import Conflict
from tests import builders
from tests.builders import north
from tests.desk import assigned, open_alerts, owed, recommended, status


def move(cad, incident, miles, address="9 Far Rd"):
    answer = relocate(cad.actor, incident, Whereabouts(address, **north(miles)))
    cad.work()
    incident.refresh_from_db()
    return answer


def offered(incident):
    incident.refresh_from_db()
    return incident.swaps_offered


@pytest.fixture
def moved(cad):
    tree = cad.respond("TREE", address="1 Near St", **north(0))
    cad.wait(50)
    assert "E9 would arrive" in move(cad, tree, 9)
    return tree


def test_a_new_place_is_relayed_with_a_new_script_and_a_channel(cad, moved, sign_in):
    assert open_alerts(moved, "update") == [
        "Relay to E1: Location is now 9 Far Rd, Suburb (was 1 Near St)."
    ]
    assert (moved.channel.code, moved.offered_channel.code) == ("A2", "A7")
    page = sign_in("dispatcher").get(f"/incidents/{moved.number}/review/").text
    assert "Tree fire, 1 Near St" in page
    assert "Update. Engine 1, channel A2, Tree fire, 9 Far Rd" in page.replace("E1,", "Engine 1,")
    cad(f"CHAN {moved} A7")
    assert "is not Suburb's" not in " ".join(open_alerts(moved))


def test_a_second_correction_takes_the_first_ones_place(cad, moved):
    move(cad, moved, 0, "1 Near St")
    [update] = open_alerts(moved)
    assert "now 1 Near St" in update
    assert "already at" in move(cad, moved, 0, "1 Near St")


def test_the_new_places_plan_decides_what_is_owed(cad):
    suburb, nature = Jurisdiction.objects.get(code="SUB"), Nature.objects.get(code="HOUSE")
    local = builders.response_type("SUBURB", suburb, "ENG, LAD, HM")
    Plan.objects.create(nature=nature, jurisdiction=suburb, response_type=local)
    fire = cad.enter("HOUSE")
    cad(f"DISP {fire} E1 E2 WAIVE")
    assert "No longer needed: E2" in move(cad, fire, 9)
    assert owed(fire) == ["LAD", "HM"]


def test_next_door_is_the_same_scene(cad):
    fire = cad.enter("HOUSE")
    cad(f"DISP {fire} E1 WAIVE")
    move(cad, fire, 0.02)
    assert owed(fire) == []


def test_a_new_point_does_not_keep_the_old_street(cad):
    tree = cad.enter("TREE", address="1 Near St", business="Diner", **north(0))
    move(cad, tree, 3, address="")
    assert (tree.address, tree.business) == ("", "")


def test_a_call_that_is_placed_later_is_checked_for_duplicates(cad):
    first, second = cad.enter("TREE"), cad.enter("TREE", address="nowhere known")
    assert f"same event as {first}" in move(cad, second, 0, address="")
    assert second.address == "nowhere known"
    cad(f"CLOSE {first}")
    assert open_alerts(second) == []


def test_the_far_unit_responds_until_the_closer_one_acknowledges(cad, moved):
    assert offered(moved) == "E9 for E1"
    cad(f"SWAP {moved}")
    assert (assigned(moved), offered(moved), open_alerts(moved, "closer")) == (["E1", "E9"], "", [])
    assert "E1 is released" in cad("ACK E9")
    assert (assigned(moved), status("E1"), owed(moved)) == (["E9"], "on_radio", [])
    assert "Relay to E1: You are released: E9 is closer." in open_alerts(moved)
    cad("UNAV E9 30 pump")
    assert owed(moved) == ["ENG"]


def test_a_unit_that_has_arrived_by_then_stays(cad, moved):
    cad(f"SWAP {moved} E8 FOR E1"), cad("STG E1"), cad("ACK E8")
    assert assigned(moved) == ["E1", "E8"]


def test_a_silent_closer_unit_releases_nobody(cad, moved):
    cad(f"SWAP {moved}")
    cad.wait(181)
    assert (assigned(moved), owed(moved), offered(moved)) == (["E1"], [], "E8 for E1")


def test_a_declined_offer_is_not_repeated(cad, moved):
    cad(f"SWAP {moved} NO")
    cad("UNAV E9 30 pump"), cad("AIQ E9")
    assert (offered(moved), open_alerts(moved, "closer")) == ("", [])
    with pytest.raises(Conflict, match="No closer unit"):
        cad(f"SWAP {moved}")


def test_a_swap_is_refused_if_it_is_not_what_was_shown_or_does_not_fit(cad, moved):
    with pytest.raises(Conflict, match="has changed"):
        swap(cad.actor, moved, shown="E8 for E1")
    with pytest.raises(Conflict, match="there for ENG"):
        cad(f"SWAP {moved} L7 FOR E1")


def test_an_offer_lapses_as_the_unit_draws_near(cad, town):
    tree = cad.enter("TREE")
    cad(f"DISP {tree} E9"), cad("ACK E9")
    assert offered(tree) == "E1 for E9"
    saving = tree.closer[0]["saves_seconds"]
    cad.wait(saving - 130)
    assert offered(tree) == "E1 for E9"
    cad.wait(20)
    assert offered(tree) == ""
    report_position(cad.actor, find_unit("E9"), **north(9))
    cad.work()
    assert offered(tree) == "E1 for E9"
    builders.set_policy(town, closer_seconds=3600)
    cad.work()
    assert offered(tree) == ""


def test_the_nature_is_corrected_downward(cad):
    fire = cad.enter("HOUSE")
    assert f"NATURE {fire} TREE" in cad(f"BAL {fire} TREE")
    cad(f"NATURE {fire} TREE")
    assert (owed(fire), fire.priority, recommended(fire)) == (["ENG"], 3, ["E1"])


def test_a_correction_names_the_units_no_longer_needed_and_lifts_no_staging_order(cad):
    Nature.objects.filter(code="STR1A").update(stage=True)
    fire = cad.respond("STR1A")
    answer = cad(f"NATURE {fire} HOUSE")
    assert "No longer needed: E3, L3." in answer
    assert (len(assigned(fire)), owed(fire), fire.awaiting_police, fire.alarm) == (6, [], True, 0)
    assert any("Nature is now HOUSE" in text for text in open_alerts(fire, "update"))
    cad("UNAV E3 30 pump")
    assert owed(fire) == []
    cad("CANCEL L3")
    assert not any("No longer needed" in text for text in open_alerts(fire))


def test_a_closer_unit_that_was_sent_home_is_not_offered_again(cad, moved):
    cad(f"SWAP {moved}"), cad("CANCEL E9")
    assert offered(moved) == "E8 for E1"

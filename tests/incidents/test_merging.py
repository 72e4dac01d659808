"""A merge loses nothing."""

import pytest

from dispatch.incidents.models import Timer
from dispatch.plans.models import Nature
from dispatch.rules.errors import Conflict
from tests.desk import actor, assigned, history, open_alerts, owed, state


def test_the_worse_nature_and_the_order_to_stage_pass_along_a_chain(cad):
    Nature.objects.filter(code="HOUSE").update(stage=True)
    first = cad.enter("HOUSE", callback="555-0101", patient="Asthma")
    second, third = cad.enter("LOCK", callback="555-0102"), cad.enter("TREE")
    cad(f"NOTE {first} dog in yard"), cad(f"PT {first} diabetic"), cad(f"SC {first} HM")
    cad(f"DUP {first} {second}"), cad(f"DUP {second} {third}")
    assert owed(third) == ["ENG", "ENG", "LAD", "BC", "HM"]
    assert (third.nature.code, third.priority, third.awaiting_police) == ("HOUSE", 2, True)
    viewer = actor("viewer")
    public = " ".join(entry.text_for(viewer) for entry in third.entries.all())
    private = " ".join(entry.text_for(cad.actor) for entry in third.entries.all())
    assert "dog in yard" in public
    for detail in ("555-0101", "555-0102", "Asthma", "diabetic"):
        assert (detail in private, detail in public) == (True, False)
    with pytest.raises(Conflict, match=f"merged into {third}"):
        cad(f"ADD {first} more smoke")
    late = cad.enter("TREE")
    assert f"Duplicate of {third}" in cad(f"DUP {late} {first}")


def test_a_dispatched_duplicate_is_merged_in_one_step(cad):
    fire = cad.respond("HOUSE")
    again = cad.enter("HOUSE", 0.05)
    cad(f"DISP {again} E3 L3"), cad("ONS E3"), cad("CMD E3 Elm"), cad(f"WF {again}")
    cad("EMER E3")
    assert "No longer needed: E3, L3" in cad(f"DUP {again} {fire}")
    assert (state(again), assigned(again), assigned(fire)[4:]) == ("closed", [], ["E3", "L3"])
    assert (owed(fire), fire.command_name, fire.status.code) == ([], "Elm", "WF")
    assert {"elapsed", "no_contact"} <= {t.kind for t in Timer.objects.live().filter(incident=fire)}
    assert "Tell E3, L3 to switch to channel A2" in open_alerts(fire, "channel")[0]
    assert (len(open_alerts(fire, "emergency")), open_alerts(again)) == (1, [])


def test_at_equal_priority_the_others_response_is_offered_as_a_balance(cad):
    fall = cad.enter("FALL")
    cad(f"DISP {fall} L1")
    cad(f"DUP {cad.enter('TREE')} {fall}")
    assert (owed(fall), fall.nature.code) == (["ENG"], "FALL")
    assert history(fall, "request")[-1] == "Balance to TREE: ENG."


def test_an_arrest_at_a_fire_does_not_send_the_fires_units_home(cad):
    fire, arrest = cad.enter("HOUSE"), cad.enter("CODE")
    cad(f"DUP {arrest} {fire}")
    assert (owed(fire), assigned(fire), fire.nature.code) == (["ENG", "LAD", "BC"], ["E1"], "CODE")


def test_als_reaches_the_survivor(cad):
    first, second = cad.enter("FALL"), cad.enter("FALL", als=True)
    cad(f"DUP {second} {first}")
    assert (owed(first), first.als) == (["BLS", "(ALS)"], True)


def test_a_call_with_no_place_takes_its_duplicates(cad):
    lost, placed = cad.enter("TREE", address="nowhere known"), cad.enter("TREE")
    cad(f"DUP {placed} {lost}")
    assert (owed(lost), lost.point, open_alerts(lost)) == (["ENG"], placed.point, [])


def test_calls_that_are_far_apart_are_merged_only_anyway(cad):
    here, there = cad.enter("TREE"), cad.enter("TREE", 2)
    with pytest.raises(Conflict, match=r"2\.0 mi \(10,560 feet\)"):
        cad(f"DUP {there} {here}")
    cad(f"DUP {there} {here} ANYWAY")
    with pytest.raises(Conflict, match="already been merged"):
        cad(f"DUP {there} {here} ANYWAY")


def test_an_arrest_that_is_added_to_a_waiting_call_is_sent_at_once(cad, sign_in):
    lockout = cad.enter("LOCK")
    sign_in("dispatcher").post("/call/", {"nature": "CODE", "add_to": lockout.number})
    assert (owed(lockout), lockout.priority, assigned(lockout)) == ([], 1, ["E1"])


def test_a_second_immediate_assignment_is_flagged_on_both_calls(cad):
    first, second = cad.enter("CODE"), cad.enter("CODE")
    assert str(second) in open_alerts(first, "duplicate")[0]
    assert str(first) in open_alerts(second, "duplicate")[0]


def test_the_units_of_an_equally_urgent_duplicate_are_still_needed(cad):
    tree, fall = cad.respond("TREE", 5), cad.enter("FALL", 5)
    cad(f"DISP {fall} L7")
    assert "No longer needed: E5" not in cad(f"DUP {tree} {fall}")
    cad("UNAV E5 30 pump")
    assert owed(fall) == ["ENG"]


def test_a_note_from_a_stale_screen_reaches_the_survivor(cad):
    first, second = cad.enter("TREE", address="nowhere known"), cad.enter("TREE")
    assert "same event" not in cad(f"DUP {second} {first}")
    assert cad(f"NOTE {second} he has a gun") == f"Note added to {first}."


def test_a_second_caller_does_not_bring_back_a_staging_order_that_police_have_lifted(cad, sign_in):
    Nature.objects.filter(code="FALL").update(stage=True)
    fall = cad.respond("FALL")
    cad(f"SECURE {fall}")
    sign_in("dispatcher").post("/call/", {"nature": "FALL", "add_to": fall.number})
    assert (owed(fall), fall.awaiting_police) == ([], False)


@pytest.mark.parametrize("line", ["TIME {} E1 ACK AT 1200; late", "MS {} PAC AT 1200", "CLOSE {}"])
def test_late_word_on_a_duplicate_names_the_survivor(cad, line):
    duplicate, survivor = cad.respond("TREE"), cad.enter("TREE")
    cad(f"DUP {duplicate} {survivor}")
    with pytest.raises(Conflict, match=f"merged into {survivor}"):
        cad(line.format(duplicate))

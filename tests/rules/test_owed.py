import pytest

from dispatch.rules.notation import read
from dispatch.rules.owed import Assigned, Need, in_words, meant_by, seat, vacated, what_is_owed


def plan(text, key=1, ended=""):
    return Need(key, read(text), ended=read(ended))


def added(text, key=2):
    return Need(key, read(text), is_plan=False)


def units(**capabilities):
    return [Assigned(unit, names.split()) for unit, names in capabilities.items()]


def owed(needs, assigned=()):
    return in_words(what_is_owed(needs, assigned).slots)


@pytest.mark.parametrize(
    ("needs", "assigned", "left"),
    [
        ([plan("3 ENG, LAD")], units(E1="ENG"), "2 ENG, LAD"),
        ([plan("ENG, LAD")], units(Q1="ENG LAD", E2="ENG"), ""),
        ([plan("ENG, (2 ALS)")], units(E1="ENG ALS"), "(ALS)"),
        ([plan("3 ENG", ended="ENG")], units(E1="ENG"), "ENG"),
        ([plan("RES within 4 mi, RES")], units(R1="RES"), "RES within 4 mi"),
        ([plan("2 ENG, LAD"), plan("3 ENG, LAD", 2)], [], "3 ENG, LAD"),
        ([plan("ENG"), added("ENG")], units(E1="ENG", E2="ENG"), "ENG"),
        ([plan("E8")], units(E8="ENG"), ""),
    ],
)
def test_what_is_owed(needs, assigned, left):
    assert owed(needs, assigned) == left


def test_newcomers_are_seated_so_that_least_is_left():
    needs = [plan("BLS"), added("LAD")]
    assert owed(needs, seat(needs, [], units(L1="LAD BLS", E1="ENG BLS"))) == ""


def test_a_special_calls_unit_does_not_move_to_the_plan_when_another_is_lost():
    needs = [plan("BLS"), added("ENG")]
    assert owed(needs, [Assigned("E5", ["ENG", "BLS"], sent_for=2)]) == "BLS"


def test_a_unit_vacates_only_what_no_other_fills():
    needs, there = [plan("ENG, (ALS)")], units(E1="ENG ALS", E2="ENG")
    assert vacated(needs, there, "E1") == {1: list(read("(ALS)"))}
    assert vacated(needs, there, "E2") == {}


def test_a_slot_that_two_plans_share_is_ended_in_both():
    both = what_is_owed([plan("2 ENG"), plan("3 ENG", 2), added("ENG", 3)], [])
    shares = both.shares(read("ENG, ENG"))
    assert {key: len(slots) for key, slots in shares.items()} == {1: 1, 2: 2}


def test_typed_items_name_slots_without_their_range_or_parentheses():
    slots = read("RES within 4 mi, (ALS), ENG|LAD, ENG")
    found, unknown = meant_by(read("RES, ALS, ENG, BC"), slots)
    assert (in_words(found), in_words(unknown)) == ("RES within 4 mi, (ALS), ENG", "BC")

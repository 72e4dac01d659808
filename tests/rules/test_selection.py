import pytest

from dispatch.rules.notation import canonical, read
from dispatch.rules.selection import Candidate, select


def unit(call_sign, capabilities, miles, **more):
    return Candidate(
        call_sign, capabilities.split(), miles, more.pop("seconds", miles * 60), **more
    )


def choose(text, *fleet, assigned=(), extra=""):
    return select(read(text), fleet, assigned=assigned, extra=read(extra))


def fills(picks):
    return [f"{pick.unit}: {canonical(pick.fills)}" for pick in picks]


def reasons(selection):
    return {row.unit: row.reason for row in selection.passed_over}


def test_a_quint_moves_over_for_an_engine():
    fleet = unit("Q1", "ENG LAD", 1), unit("E2", "ENG", 2), unit("L9", "LAD", 9)
    assert fills(choose("ENG, LAD", *fleet).picks) == ["Q1: LAD", "E2: ENG"]


def test_no_requirements_pick_nobody():
    selection = choose("", unit("E1", "ENG", 1))
    assert selection.picks == selection.passed_over == selection.shortfall == ()


def test_a_secondary_goes_to_the_closest_units_with_or_without_a_seat():
    fleet = unit("L1", "LAD ALS", 1), unit("E2", "ENG ALS", 2), unit("E3", "ENG ALS", 3)
    assert fills(choose("(2 ALS), ENG", *fleet).picks) == ["L1: (ALS)", "E2: ENG, (ALS)"]


def test_an_als_engine_goes_without_the_bls_ladder_in_its_station():
    fleet = unit("A1", "MPW BLS", 1, rank=1), unit("E1", "MPW BLS ALS", 1)
    assert fills(choose("MPW, (BLS), (ALS)", *fleet).picks) == ["E1: MPW, (BLS), (ALS)"]


def test_ties_go_by_rank_and_then_call_sign():
    fleet = unit("A1", "MPW", 1, rank=2), unit("E2", "MPW", 1, rank=1), unit("E1", "MPW", 1, rank=1)
    assert fills(choose("MPW", *fleet).picks) == ["E1: MPW"]


def test_the_tie_rule_is_applied_afresh_after_each_pick():
    fleet = unit("A", "MPW ALS EXT", 1), unit("B", "MPW ALS", 1), unit("C", "MPW", 1, rank=1)
    assert [pick.unit for pick in choose("2 MPW, (ALS), (EXT)", *fleet).picks] == ["A", "C"]


def test_travel_time_decides_before_distance():
    fleet = unit("E1", "ENG", 1, seconds=400), unit("E2", "ENG", 2, seconds=200)
    assert fills(choose("ENG", *fleet).picks) == ["E2: ENG"]


@pytest.mark.parametrize(
    ("limit", "picked"),
    [("4 mi", 1), ("3.9 mi", 0), ("6.5 km", 1), ("6.4 km", 0), ("10 min", 1), ("9.9 min", 0)],
)
def test_range(limit, picked):
    selection = choose(f"RES within {limit}", unit("R1", "RES", 4, seconds=600))
    assert (len(selection.picks), len(selection.out_of_range)) == (picked, 1 - picked)
    assert selection.shortfall == ()


@pytest.mark.parametrize("text", ["RES, RES within 4 mi", "RES within 4 mi, RES"])
def test_a_lone_rescue_leaves_the_ranged_slot_empty(text):
    selection = choose(text, unit("R1", "RES", 1))
    assert (canonical(selection.out_of_range), selection.shortfall) == ("RES within 4 mi", ())


def test_a_unit_asked_for_by_name_is_not_its_own_shortfall():
    selection = choose("ENG, E8", unit("E8", "ENG", 1))
    assert (fills(selection.picks), canonical(selection.shortfall)) == (["E8: E8"], "ENG")


def test_a_name_means_a_capability_or_a_call_sign():
    assert len(choose("2 U", unit("U", "", 1), unit("U10", "U", 2)).picks) == 2


def test_each_unfilled_slot_is_a_shortfall():
    assert canonical(choose("3 ENG, (ALS)", unit("E1", "ENG", 1)).shortfall) == "ENG, ENG, (ALS)"


def test_every_closer_unit_says_why_it_was_passed_over():
    selection = choose(
        "2 ENG, LAD, RES within 4 mi",
        unit("E0", "ENG", 0),
        unit("E1", "ENG", 1, barred="unavailable"),
        unit("E2", "ENG", 2, crew="2"),
        unit("E22", "ENG", 2, crew="2"),
        unit("BR3", "BR", 3, barred="unavailable"),
        unit("E4", "ENG", 4),
        unit("R5", "RES", 5),
        unit("E6", "ENG RES", 6),
        unit("L8", "LAD", 8),
        unit("E9", "ENG", 9),
        assigned=[unit("E0", "ENG", 0)],
    )
    assert reasons(selection) == {
        "E0": "already on this incident",
        "E1": "unavailable",
        "E22": "shares its crew with E2",
        "BR3": "has nothing that is required",
        "E4": "enough ENG already",
        "R5": "too far for RES within 4 mi",
        "E6": "too far for RES within 4 mi; enough ENG already",
    }


def test_a_balance_reseats_assigned_units_and_ignores_their_range():
    selection = choose(
        "ENG, LAD, RES within 4 mi",
        *(unit("R1", "RES", 1), unit("E2", "ENG", 2), unit("L3", "LAD", 3)),
        assigned=[unit("Q8", "ENG LAD", 8), unit("R9", "RES", 9), unit("BR9", "BR", 9)],
    )
    assert fills(selection.picks) == ["E2: ENG"]
    assert fills(selection.credited) == ["Q8: LAD", "R9: RES within 4 mi"]


def test_a_unit_once_assigned_can_move_to_a_slot_it_was_too_far_for():
    pumper, engine = unit("P9", "ENG RES", 9), unit("E10", "ENG", 10)
    assert fills(choose("ENG, RES within 4 mi", pumper, engine).picks) == ["P9: ENG"]
    assert fills(choose("ENG, RES within 4 mi", engine, assigned=[pumper]).picks) == ["E10: ENG"]


def test_a_special_call_gives_assigned_units_no_credit():
    assigned = [unit("E1", "ENG ALS", 1), unit("E2", "ENG", 1)]
    selection = choose("ENG", unit("E3", "ENG", 3), assigned=assigned, extra="ENG, (ALS)")
    assert (fills(selection.picks), canonical(selection.shortfall)) == (["E3: ENG"], "(ALS)")


def test_a_balance_and_a_special_call_share_one_matching():
    fleet = unit("Q1", "ENG LAD", 1), unit("E2", "ENG", 2), unit("L9", "LAD", 9)
    assert fills(choose("ENG", *fleet, extra="LAD").picks) == ["Q1: LAD", "E2: ENG"]


CREW = unit("E1", "ENG", 1, crew="1", rank=1), unit("BR1", "BR", 1, crew="1")


@pytest.mark.parametrize("farther", [(), (unit("BR9", "BR", 9),)])
@pytest.mark.parametrize("brush", ["BR", "(BR)"])
def test_a_crew_takes_the_vehicle_that_is_harder_to_replace(brush, farther):
    selection = choose(f"ENG, {brush}", *CREW, unit("E2", "ENG", 2), *farther)
    assert fills(selection.picks) == [f"BR1: {brush}", "E2: ENG"]
    assert reasons(selection) == {"E1": "shares its crew with BR1"}


def test_a_crew_on_the_incident_cannot_bring_its_other_vehicle():
    selection = choose("ENG, BR", CREW[1], unit("BR9", "BR", 9), assigned=CREW[:1])
    assert fills(selection.picks) == ["BR9: BR"]
    assert reasons(selection) == {"BR1": "shares its crew with E1"}


def test_one_way_aid_goes_and_so_does_the_next_unit():
    aid = [unit(f"LUKE{miles}", "ENG", miles, uncounted=True) for miles in (1, 2)]
    selection = choose("ENG", *aid, unit("E3", "ENG", 3))
    assert fills(selection.picks) == ["LUKE1: ENG", "E3: ENG"]
    assert reasons(selection) == {"LUKE2": "no more one-way aid is needed"}


def test_one_way_aid_stays_home_when_nothing_is_outstanding_at_its_turn():
    fleet = unit("E1", "ENG", 1), unit("LUKE2", "ENG", 2, uncounted=True)
    assert fills(choose("ENG, LAD", *fleet).picks) == ["E1: ENG"]


def test_one_way_aid_does_not_hide_a_shortfall():
    assert canonical(choose("ENG", unit("LUKE1", "ENG", 1, uncounted=True)).shortfall) == "ENG"

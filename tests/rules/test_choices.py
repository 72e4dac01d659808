"""`+`, `staffed`, `else`, groups and the uncounted units: as typed, as said and as chosen."""

import pytest

from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import canonical, names_in, parse, read
from dispatch.rules.owed import Assigned, Need, in_words, meant_by, vacated, what_is_owed
from dispatch.rules.selection import Candidate, select
from dispatch.rules.wording import describe

KNOWN = {"ENG", "LAD", "ALS", "BLS", "BR", "TANKER", "PUMP", "PT", "2U"}
GROUPS = "[ENG, TANKER] else [2 PT]"


def unit(code, capabilities, miles, **more):
    return Candidate(code, capabilities.split(), miles, miles * 60, **more)


def picks(text, *fleet, **more):
    return [pick.unit for pick in select(read(text), fleet, **more).picks]


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("2eng + als|lad", "2 ENG+ALS|LAD"),
        ("2u+als", "2U+ALS"),
        ("eng 8 min staffed 4+", "ENG staffed 4 within 8 min"),
        ("2 engs within 8min else 2 br else lad", "2 ENG within 8 min else BR else LAD"),
        ("lad,[eng;tankers]\n else\n[2pt] ,bls", f"LAD, {GROUPS}, BLS"),
        ("[eng (als)] else br", "[ENG, (ALS)] else [BR]"),
        ("[eng, tanker]", "ENG, TANKER"),
        ("(2 als else bls)", "(2 ALS else BLS)"),
        ("bls  if closer", "BLS if closer"),
        ("3eng plus closer pumps", "3 ENG plus closer PUMP"),
    ],
)
def test_what_is_typed_is_tidied(typed, stored):
    assert canonical(parse(typed, KNOWN)) == stored
    assert read(stored) == parse(typed, KNOWN)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("ENG+", '"\\+" needs a name on each side'),
        ("ENG staffed", "with a number"),
        ("ENG staffed 0", "from 1 to 99"),
        ("ENG staffed 4 | LAD", "comes after the names"),
        ("ENG else", "between two choices"),
        ("ENG else 2 BR", "use groups"),
        ("ENG closer", "BLS if closer"),
        ("(BLS if closer)", "an item of its own"),
        ("ENG plus closer 2 PUMP", "takes no count"),
        ("[ENG, TANKER else [2 PT]", "needs its"),
        ("[ENG] else []", "a group is empty"),
        ("[ENG] [BR]", "write groups as in"),
        ("[[ENG] else [BR]] else [PT]", "needs its|write groups"),
        ("([ENG] else [BR])", "cannot be secondary"),
        ("[ENG] else [TANKR]", "Did you mean TANKER"),
        (" else ".join(["ENG"] * 6), "at most 5 choices"),
    ],
)
def test_a_fault_is_named(typed, cause):
    with pytest.raises(NotUnderstood, match=cause):
        parse(typed, KNOWN)


def test_a_known_name_wins_over_a_keyword():
    known = {"ENG", "ELSE", "STAFFED", "CLOSER"}
    assert canonical(parse("2 else, staffed|eng, closer", known)) == "2 ELSE, STAFFED|ENG, CLOSER"


def test_every_name_is_found_wherever_it_stands():
    text = "[ENG+ALS else BR] else [LAD plus closer PUMP], BLS if closer"
    assert names_in(read(text)) == {"ENG", "ALS", "BR", "LAD", "PUMP", "BLS"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2 ENG+ALS staffed 4", "2 engines doubling as ALS with at least 4 on board"),
        ("ENG within 8 min else BR", "1 engine within 8 minutes or, failing that, 1 brush truck"),
        (GROUPS, "1 engine and 1 TANKER; if those cannot all go, 2 PT"),
        ("BR if closer", "1 brush truck, if closer than all the counted units"),
        (
            "3 ENG plus closer BR",
            "3 engines, and every brush truck that is closer than the last of those",
        ),
    ],
)
def test_in_plain_words(text, words):
    assert describe(read(text)[0], {"ENG": "engine", "BR": "brush truck"}) == words


def test_a_unit_needs_every_name_and_enough_people():
    fleet = [
        unit("E1", "ENG", 1, staffed=4),
        unit("E2", "ENG ALS", 2),
        unit("E3", "ENG ALS", 3, staffed=3),
        unit("E4", "ENG ALS", 4, staffed=4),
    ]
    selection = select(read("ENG+ALS staffed 4"), fleet)
    assert [(p.unit, p.why) for p in selection.picks] == [
        ("E4", "It has ENG and ALS. It has 4 on board.")
    ]
    assert [row.reason for row in selection.passed_over] == [
        "has only part of ENG+ALS",
        "has no head count, and 4 are needed",
        "has 3 on board, and 4 are needed",
    ]


def test_a_second_choice_goes_only_for_a_slot_that_the_first_cannot_fill():
    fleet = [unit("B1", "BR", 1), unit("B2", "BR", 2), unit("E7", "ENG", 7), unit("E9", "ENG", 9)]
    assert picks("ENG within 8 min else BR", *fleet) == ["E7"]
    selection = select(read("2 ENG within 8 min else BR"), fleet)
    assert [(pick.unit, pick.why) for pick in selection.picks] == [
        ("B1", "No ENG within 8 min is left for this slot."),
        ("E7", ""),
    ]


def test_the_only_engine_takes_the_slot_that_has_no_second_choice():
    assert picks("ENG else BR, ENG", unit("E1", "ENG", 1), unit("B2", "BR", 2)) == ["E1", "B2"]


def test_an_empty_slot_is_a_shortfall_unless_every_choice_has_a_range():
    text = "ENG within 1 mi else BR, LAD within 1 mi else BR within 1 mi"
    selection = select(read(text), [])
    assert (*selection.shortfall, *selection.out_of_range) == read(text)
    assert len(selection.shortfall) == 1


def test_a_balance_keeps_the_second_choice_and_the_group_that_are_there():
    there = [unit("B5", "BR", 5), unit("P5", "PT", 5), unit("P6", "PT", 6)]
    free = [unit("E1", "ENG", 1), unit("E2", "ENG", 2), unit("T1", "TANKER", 1)]
    assert picks(f"ENG else BR, {GROUPS}", *free, assigned=there) == []


def test_the_first_whole_group_goes_or_else_the_first_short():
    engine, tanker = unit("E3", "ENG", 3), unit("T9", "TANKER", 9)
    pumpers = [unit("P1", "PT", 1), unit("P2", "PT", 2)]
    whole = select(read(GROUPS), [engine, tanker, *pumpers])
    assert [pick.unit for pick in whole.picks] == ["E3", "T9"]
    assert {row.reason for row in whole.passed_over} == {"only for a choice that was not taken"}
    second = select(read(GROUPS), [engine, *pumpers])
    assert [pick.unit for pick in second.picks] == ["P1", "P2"]
    assert second.picks[0].why == "[ENG, TANKER] cannot be filled whole."
    short = select(read(GROUPS), [engine, pumpers[0]])
    assert ([pick.unit for pick in short.picks], short.shortfall) == (["E3"], read("TANKER"))


def test_a_group_is_not_whole_with_a_unit_that_another_item_needs():
    fleet = [
        unit("E1", "ENG", 1),
        unit("T1", "TANKER", 1),
        unit("P2", "PT", 2),
        unit("P3", "PT", 3),
    ]
    assert picks(f"{GROUPS}, ENG", *fleet) == ["E1", "P2", "P3"]


def test_if_closer_means_strictly_closer_than_every_counted_pick():
    counted = [unit("M3", "ALS", 3), unit("E5", "ENG", 5)]
    text = "ALS, ENG, BLS if closer"
    assert picks(text, *counted, unit("A1", "BLS", 1), unit("A2", "BLS", 2)) == ["A1", "M3", "E5"]
    assert picks(text, *counted, unit("A3", "BLS", 3)) == ["M3", "E5"]
    assert picks(text, *counted, unit("A9", "BLS", 9, turn=-1)) == ["A9", "M3", "E5"]


def test_plus_closer_sends_all_that_beat_the_last_engine_due():
    engines = [unit(f"E{n}", "ENG", n) for n in (2, 4, 6, 8)]
    pumpers = [unit(f"P{n}", "PUMP", n) for n in (1, 5, 6)]
    text = "3 ENG plus closer PUMP"
    assert picks(text, *engines, *pumpers) == ["P1", "E2", "E4", "P5", "E6"]
    assert picks(text, *engines[:2], *pumpers) == ["P1", "E2", "E4"]
    assert picks(text, *pumpers) == []
    why = select(read(text), [*engines, *pumpers]).picks[0].why
    assert why == "It is closer than E6, the last ENG due."


def test_an_uncounted_unit_takes_no_crew_from_a_counted_one():
    fleet = [unit("P1", "PUMP", 1, crew="x"), unit("E1", "ENG", 1, crew="x"), unit("E2", "ENG", 2)]
    assert picks("2 ENG plus closer PUMP", *fleet) == ["E1", "E2"]


@pytest.mark.parametrize(("crews", "sent"), [(1, "T1 E2 L3"), (2, "L1 T1 E2"), (0, "E2 L3 T9")])
def test_a_station_sends_no_more_vehicles_than_it_has_crews(crews, sent):
    kinds = {"E1": "ENG", "L1": "LAD", "T1": "TANKER"}
    station = [unit(code, kind, 1, station="1", crews_left=crews) for code, kind in kinds.items()]
    others = [unit("E2", "ENG", 2), unit("L3", "LAD", 3), unit("T9", "TANKER", 9)]
    assert picks("ENG, LAD, TANKER", *station, *others) == sent.split()


def owed(text, *units, ended=""):
    return in_words(what_is_owed([Need(1, read(text), ended=read(ended))], units).slots)


def test_uncounted_units_are_not_owed():
    assert owed("2 ENG plus closer PUMP, BLS if closer") == "2 ENG"


def test_the_group_that_went_is_the_one_that_is_owed():
    first, second = (Assigned(code, ["PT", "ENG"], holds=read("PT")) for code in ("P1", "P2"))
    assert owed(GROUPS) == "ENG, TANKER"
    assert owed(GROUPS, first) == "PT"
    assert owed(GROUPS, first, second) == owed(GROUPS, first, ended="PT") == ""
    assert vacated([Need(1, read(GROUPS))], [first, second], "P2") == {1: [*read("PT")]}


def test_a_slot_is_filled_by_any_choice_but_not_by_too_few_people():
    assert owed("ENG within 1 mi else BR", Assigned("B1", ["BR"])) == ""
    assert owed("ENG staffed 4", Assigned("E1", ["ENG"], staffed=3)) == "ENG staffed 4"
    assert owed("ENG+ALS staffed 4", Assigned("E1", ["ENG"], stands_in=["ENG+ALS"])) == ""


def test_a_slot_can_be_named_by_any_part_of_it():
    slots = read("ENG+ALS staffed 4, (ALS), LAD else BR")
    assert meant_by(read("ALS, ENG, BR"), slots) == ([slots[1], slots[0], slots[2]], [])

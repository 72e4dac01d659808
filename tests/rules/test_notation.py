from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch.rules.errors import NotUnderstood, Unknown
from dispatch.rules.notation import Item, Range, canonical, names_in, normal_code, parse, read
from tests.fuzz import odd
from tests.fuzz.effort import examples

KNOWN = {"ENG", "LAD", "BC", "RES", "ALS", "EXT", "TANKER", "CB", "U", "MI", "BRUSH"}
KNOWN |= {"E8", "R41", "85", "2U", "3-1", "HM-4"}
quick = examples(300)


def test_every_part_of_an_item():
    assert parse("3 ENG, RES within 4 mi, (2 ALS), (ENG|LAD), E8", KNOWN) == (
        Item(("ENG",), 3),
        Item(("RES",), range=Range(4, "mi")),
        Item(("ALS",), 2, secondary=True),
        Item(("ENG", "LAD"), secondary=True),
        Item(("E8",)),
    )


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("", ""),
        (" \t, ", ""),
        ("2ENG", "2 ENG"),
        ("1 eng", "ENG"),
        ("2BCs, 2 BC's, 2 BC\u2019s", "2 BC, 2 BC, 2 BC"),
        ("TANKERS, 2 brushes", "TANKER, 2 BRUSH"),
        ("  lad ,,  2\u00a0 eng , ", "LAD, 2 ENG"),
        ("ENG;LAD\r\nBC", "ENG, LAD, BC"),
        ("ENG, ENG", "ENG, ENG"),
        ("ENG(2ALS)", "ENG, (2 ALS)"),
        ("( ALS ) (EXT) RES", "(ALS), (EXT), RES"),
        ("(ALS, EXT)", "(ALS), (EXT)"),
        ("2 eng | lads|ENG", "2 ENG|LAD"),
        ("eng or lad", "ENG|LAD"),
        ("RES within 4mi", "RES within 4 mi"),
        ("RES 4 miles", "RES within 4 mi"),
        ("RES within 1 mile", "RES within 1 mi"),
        ("RES within 6.50 KM", "RES within 6.5 km"),
        ("(2 ALS within .5 minutes)", "(2 ALS within 0.5 min)"),
        ("\u0421\u0412, \u0441\u0432", "CB, CB"),
        ("\ufeff\uff12 ENG\u200b", "2 ENG"),
        ("R-41, E 8, HM\u20134", "R41, E8, HM-4"),
        ("85, 2 85, 85|E8, 85 within 4 mi", "85, 2 85, 85|E8, 85 within 4 mi"),
        ("2U, 2 U, 3U, 2 2U", "2U, 2 U, 3 U, 2 2U"),
        ("3-1, 2 3-1", "3-1, 2 3-1"),
        ("2 MI, 2MI, MI within 2 mi", "2 MI, 2 MI, MI within 2 mi"),
    ],
)
def test_reads_what_people_type(typed, expected):
    assert canonical(parse(typed, KNOWN)) == expected


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("LAD, ENGG", 'Unknown capability or unit "ENGG". Did you mean ENG?'),
        ("(2 ALZ)", 'In "(2 ALZ)": Unknown capability or unit "ALZ". Did you mean ALS?'),
        ("285", 'Unknown capability or unit "285"'),
        ("8 5", 'Unknown capability or unit "5"'),
        ("2 ENG LAD", 'In "2 ENG LAD": put a comma after ENG.'),
        ("0 ENG", 'In "0 ENG": a count must be from 1 to 99.'),
        ("100 ENG", "a count must be from 1 to 99"),
        ("9" * 900 + "ENG", "a count must be from 1 to 99"),
        ("2 ENG|2 LAD", "one count, at its start"),
        ("ENG|", "a name on each side"),
        ("ENG, (ALS", 'In "(ALS": this "(" is never closed.'),
        ("ALS)", 'In "ALS)": this ")" has no "(".'),
        ("((ALS))", "before opening another"),
        ("( )", "the parentheses are empty"),
        ("RES within 4", "a range ends its item"),
        ("RES within 4 furlongs", "a range ends its item"),
        ("RES within -4 mi", "a range ends its item"),
        ("RES within 4,5 km", "a range ends its item"),
        ("RES within 0 mi", "more than 0 and at most 999"),
        ("RES within 1000 mi", "more than 0 and at most 999"),
        ("(RES) within 4 mi", "a range follows a name"),
        ("ENG," * 61, "at most 60 items"),
        ("99 ENG," * 4, "add up to at most 300"),
        ("ENG" * 334, "at most 1000 characters"),
        ("TANKER 4km," * 60, "at most 1000 characters written out"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_the_item_and_the_cause(typed, message):
    with pytest.raises(NotUnderstood) as refusal:
        parse(typed, KNOWN)
    assert message in str(refusal.value)


def test_an_unknown_name_carries_its_suggestions():
    with pytest.raises(Unknown) as refusal:
        parse("2 TANKR", KNOWN)
    assert refusal.value.suggestions == ["TANKER"]


@pytest.mark.parametrize("text", ["(ENG", "ENG)", "0 ENG", "2 ENG LAD", "RES within 4"])
def test_read_refuses_what_is_not_canonical(text):
    with pytest.raises(NotUnderstood, match="not canonical"):
        read(text)


def test_names_in():
    assert names_in(read("2 ENG, (ENG|LAD), E8 within 4 mi")) == {"ENG", "LAD", "E8"}


def test_normal_code():
    assert [normal_code(code) for code in (" str1a ", "\u041e\u041d")] == ["STR1A", "OH"]


amounts = st.integers(1, 999_000).map(lambda thousandths: thousandths / 1000)
names = st.lists(st.sampled_from(sorted(KNOWN)), min_size=1, max_size=2, unique=True).map("+".join)
kinds = st.builds(
    Item,
    names=st.lists(names, min_size=1, max_size=3, unique=True).map(tuple),
    range=st.none() | st.builds(Range, amounts, st.sampled_from(["mi", "km", "min"])),
    staffed=st.sampled_from([0, 0, 4, 12]),
)
choices = st.builds(replace, kinds, count=st.integers(1, 12), otherwise=st.none() | kinds)
counted = st.builds(replace, choices, secondary=st.booleans(), plus_closer=st.none() | kinds)
groups = st.lists(st.lists(counted, min_size=1, max_size=2).map(tuple), min_size=2, max_size=2)
items = (
    counted
    | st.builds(replace, choices, if_closer=st.just(True))
    | st.builds(Item, names=st.just(()), groups=groups.map(tuple))
)


@quick
@given(st.lists(items, max_size=3).map(tuple).filter(lambda each: len(canonical(each)) < 1000))
def test_canonical_text_reads_back(items):
    text = canonical(items)
    assert read(text) == parse(text, KNOWN) == parse(text.lower(), KNOWN) == items


PIECES = [*sorted(KNOWN), *"(),|-.s \n\x00\u00b2\u0663", " ", ", ", "2", "0", " within ", "4 km"]
PIECES += [*"[]+", " else ", "] else [", " staffed ", " if closer", " plus closer "]


@quick
@given(
    st.text(st.characters())
    | st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
    | odd.spoiled(st.lists(items, max_size=4).map(canonical), odd.words | st.sampled_from(PIECES))
)
def test_any_text_is_either_refused_or_stable(text):
    try:
        parsed = parse(text, KNOWN)
    except NotUnderstood as refusal:
        assert 0 < len(str(refusal)) < 250  # noqa: PT017  (either outcome is right)
        return
    assert names_in(parsed) <= KNOWN
    assert read(canonical(parsed)) == parse(canonical(parsed), KNOWN) == parsed

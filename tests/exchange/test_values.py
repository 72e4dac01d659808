from decimal import Decimal

import pytest

from dispatch.exchange.sheets import values
from dispatch.rules.errors import NotUnderstood

KNOWN = {"3-1", "2-1", "1-2", "007", "CB"}


@pytest.mark.parametrize("text", ["-112,07", "112.07-", "(112.07)", "\u2212112.07", "112.07° W"])
def test_longitudes(text):
    assert values.degrees(text, "EW") == Decimal("-112.07")


@pytest.mark.parametrize("text", ["1800", "1800.0", "1800,00", "1,800", "1\u00a0800", "1.8E+03"])
def test_whole_numbers(text):
    assert values.whole_number(text) == 1800


@pytest.mark.parametrize("text", ["60.000", "1.800", "1.5", "nan", "inf", "1e999", "60 s"])
def test_doubtful_whole_numbers_are_refused(text):
    with pytest.raises(NotUnderstood, match=text):
        values.whole_number(text)


def test_yes_and_no():
    assert all(map(values.boolean, ["yes", "Y", "TRUE", "1"]))
    assert not any(map(values.boolean, ["no", "N", "False", "0"]))
    with pytest.raises(NotUnderstood, match="neither yes nor no"):
        values.boolean("maybe")


@pytest.mark.parametrize(
    ("text", "code", "is_noted"),
    [
        ("962.0", "962", False),
        ("hous1a", "HOUS1A", False),
        ("3\u20131", "3-1", False),
        ("\u0421\u0412", "CB", True),
        ("1-Mar", "3-1", True),
        ("03-Jan", "3-1", True),
        ("3/1/2026", "3-1", True),
        ("2026-03-01", "3-1", True),
        ("7", "007", True),
    ],
)
def test_codes_are_repaired_where_that_is_certain(text, code, is_noted):
    notes = []
    assert values.code(text, KNOWN, notes.append) == code
    assert bool(notes) == is_noted


@pytest.mark.parametrize("text", ["1-Feb", "4-Apr", "1.00E+02"])
def test_codes_are_refused_where_it_is_not(text):
    with pytest.raises(NotUnderstood, match="Format the column as text"):
        values.code(text, KNOWN, [].append)

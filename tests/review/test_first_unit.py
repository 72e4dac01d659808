import pytest
from django.urls import reverse

from dispatch.exchange.calls import Options, import_calls
from dispatch.exchange.calls.outcome import COMPARISON
from dispatch.review import first_unit
from dispatch.review.first_unit import Unjudged, Why
from tests.builders import north

HERE = "{},{}".format(*north(0).values())
ROWS = [
    ("Shrub", "E1", "10:00", "10:30", HERE),
    ("Shrub", "E2", "10:10", "10:20", HERE),  # E1 is busy, so the plans agree.
    ("Shrub", "E3", "11:00", "11:30", HERE),
    ("Shrub", "E3", "11:10", "11:20", HERE),
    ("Shrub", "L1", "12:00", "12:30", HERE),
    ("Shrub", "X9", "13:00", "13:30", HERE),
    ("Cat", "E1", "14:00", "14:30", HERE),
    ("Shrub", "E1", "15:00", "15:30", ","),
]


@pytest.fixture
def history(town, tmp_path):
    (path := tmp_path / "calls.csv").write_text(
        "id,type,unit,dispatched,cleared,latitude,longitude\n"
        + "".join(
            f"{n},{nature},{unit},2020-04-07 {sent},2020-04-07 {cleared},{place}\n"
            for n, (nature, unit, sent, cleared, place) in enumerate(ROWS, 1)
        )
    )
    import_calls(path, Options(natures={"Shrub": "TREE"}))


def test_the_share_the_misses_and_what_cannot_be_judged(history, sign_in):
    client = sign_in("supervisor")
    assert reverse("first-unit-comparison") == COMPARISON
    assert COMPARISON in client.get("/reports/").text
    shown = client.get(COMPARISON)
    result = shown.context["result"]
    assert "in 40.0% of calls" in shown.text
    assert [(miss.number, miss.went, miss.picked, miss.why) for miss in result.misses] == [
        ("H-3", "E3", "E1", Why.FARTHER),
        ("H-4", "E3", "E1", Why.BUSY),
        ("H-5", "L1", "E1", Why.NOT_ASKED),
    ]
    assert result.unjudged == {
        Unjudged.UNKNOWN_UNIT: {"X9": 1},
        Unjudged.NO_PLAN: {"Cat": 1},
        Unjudged.NO_POINT: {"": 1},
    }
    assert "E3,E1,Another was closer" in client.get(COMPARISON, {"format": "csv"}).text


def test_it_says_where_a_limit_stopped_it(history, sign_in, monkeypatch):
    monkeypatch.setattr(first_unit, "MOST_CALLS", 2)
    shown = sign_in("supervisor").get(COMPARISON)
    assert shown.context["result"].judged == 2
    assert "Calls from 7 Apr 2020 11:00 on are left out" in shown.text


def test_with_no_imported_calls_it_is_not_offered(town, sign_in):
    client = sign_in("supervisor")
    assert COMPARISON not in client.get("/reports/").text
    assert "nothing to compare" in client.get(COMPARISON).text

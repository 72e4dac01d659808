import pytest

from dispatch.training.models import DemoMark
from tests.review.past_calls import past_call

ROUTE = "/api/v1/reports/response-times/"
JUNE = {"after": "2026-06-01T00:00:00-07:00", "before": "2026-07-01T00:00:00-07:00"}


@pytest.fixture
def ask(town, sign_in):
    client = sign_in("supervisor")
    return lambda **more: client.get(ROUTE, {**JUNE, **more})


def test_zero_counts_and_what_cannot_be_timed_is_excluded(ask):
    past_call(E1=(30, 30, 330), L1=(40, 100, None))
    past_call(E2=(50, 45, 245))
    past_call()
    assert ask().json() == {
        "incidents": 3,
        "responses": 3,
        "intervals": {
            "processing": {"count": 2, "excluded": 1, "p90_seconds": 50},
            "turnout": {"count": 2, "excluded": 1, "p90_seconds": 60},
            "travel": {"count": 2, "excluded": 1, "p90_seconds": 300},
        },
    }


def test_an_empty_period_has_no_percentile(ask):
    assert ask().json()["intervals"]["travel"] == {"count": 0, "excluded": 0, "p90_seconds": None}


def test_a_date_is_the_jurisdictions_and_the_end_is_not_included(ask):
    for at in ("05-31T23:59:59", "06-01T00:00:00", "06-01T23:59:59", "06-02T00:00:00"):
        past_call(f"2026-{at}-07:00", where="SUB")
    past_call()
    assert ask(after="2026-06-01", before="2026-06-02", jurisdiction="sub").json()["incidents"] == 2


def test_simulated_calls_count_only_when_asked_for_or_in_a_demo(ask):
    past_call(fields={"origin": "simulated"}, E1=(30, 60, 90))
    answer = ask().json()
    assert (answer["incidents"], answer["intervals"]["turnout"]["excluded"]) == (0, 1)
    assert ask(simulated="yes").json()["incidents"] == 1
    DemoMark.objects.create()
    assert ask().json()["incidents"] == 1
    assert ask(simulated="no").json()["incidents"] == 0


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"after": "June"}, "Expected a date"),
        ({"after": "0001-01-01"}, "Expected a date"),
        ({"before": ""}, "required"),
        ({"before": "2026-05-01"}, "ends before it starts"),
        ({"jurisdiction": "CTYY"}, "Did you mean CTY"),
    ],
)
def test_a_bad_question_names_its_fault(ask, wrong, cause):
    answer = ask(**wrong)
    assert answer.status_code == 400
    assert cause in answer.text


def test_reports_are_for_supervisors(town, sign_in):
    assert sign_in("dispatcher").get(ROUTE, JUNE).status_code == 403

import pytest

from dispatch.incidents.actions.center.alerts import confirm_alert
from tests.builders import set_policy
from tests.desk import alerts, history


@pytest.fixture
def fire(cad):
    return cad.respond("HOUSE")


def minutes():
    return [int(alert.text.split()[1]) for alert in alerts("elapsed")]


def test_notices_run_from_the_status_until_under_control(cad, fire):
    cad.wait(100)
    cad(f"WF {fire}")
    cad.wait(899)
    assert minutes() == [5, 10]
    cad(f"UC {fire}")
    cad.wait(3600)
    assert history(fire, "elapsed") == [
        "Command, 5 minute elapsed time notification.",
        "Command, 10 minute elapsed time notification.",
    ]


def test_notices_from_receipt_skip_those_already_past_and_end_at_the_last(cad, town, fire):
    set_policy(town, elapsed_from="receipt", elapsed_first_seconds=600, elapsed_last_seconds=1800)
    cad.wait(700)
    cad(f"WF {fire}")
    cad.wait(7200)
    assert minutes() == [15, 20, 25, 30]


def test_declaring_it_twice_does_not_double_or_restart_them(cad, fire):
    cad(f"WF {fire}")
    cad.wait(200)
    cad(f"WF {fire}")
    cad.wait(100)
    assert minutes() == [5]


def test_only_a_working_status_starts_them(cad, fire):
    cad(f"STATUS {fire} CO")
    cad.wait(600)
    assert minutes() == []


def test_notices_missed_in_an_outage_collapse_into_one(cad, fire):
    cad(f"WF {fire}")
    cad.outage(1000)
    cad.wait(200)
    assert minutes() == [15, 20]
    assert "1 min 40 s late" in alerts("elapsed")[0].text


def test_the_tro_confirms_having_passed_one_on(cad, fire):
    cad(f"WF {fire}")
    cad.wait(300)
    for _press in range(2):
        confirm_alert(cad.actor, alerts("elapsed")[0])
    assert history(fire, "confirmed") == [
        "Passed to Command: Command, 5 minute elapsed time notification."
    ]

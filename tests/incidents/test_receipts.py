import pytest

from dispatch.region.models import User
from tests.desk import alerts, history, status


def dispatch(cad, units="E1"):
    fire = cad.enter("TREE")
    cad(f"DISP {fire} {units}")
    return fire


def confirm(terminal, incident, unit="E1"):
    return terminal.post(
        f"/api/v1/units/{unit}/receipt/",
        {"incident": incident.number},
        content_type="application/json",
        headers={"Authorization": f"Token {terminal.token}"},
    )


def marks(incident):
    return {each.unit.code: each.not_received_by for each in incident.assigned()}


def open_alerts():
    return [alert.text for alert in alerts("not_received") if not alert.confirmed_at]


@pytest.fixture
def mct(cad, sign_in):
    return sign_in("unit", unit="E1")


def test_a_receipt_is_recorded_once_and_is_no_acknowledgment(cad, mct):
    fire = dispatch(cad, "E1 E2")
    assert marks(fire) == {"E1": ["unit"], "E2": []}
    assert [confirm(mct, fire).status_code for _ in range(2)] == [200, 200]
    cad.wait(30)
    assert history(fire, "receipt") == ["Dispatch of E1 received by the terminal of E1."]
    assert (marks(fire)["E1"], alerts("not_received"), status("E1")) == ([], [], "dispatched")


def test_the_alert_names_the_silent_terminal_and_ends_with_its_receipt(cad, mct, sign_in):
    station = sign_in("station", station="1")
    fire = dispatch(cad)
    confirm(mct, fire)
    cad.wait(4)
    assert open_alerts() == []
    cad.wait(1)
    assert open_alerts() == [
        "Dispatch of E1 not received by the terminal of Station 1. Call E1 by radio."
    ]
    confirm(station, fire)
    assert (open_alerts(), marks(fire)) == ([], {"E1": []})


@pytest.mark.parametrize("after", [1, 10])
@pytest.mark.parametrize("line", ["ACK E1", "ONS E1", "AOR E1", "UNAV E1 5 FLAT"])
def test_any_word_from_the_unit_settles_it(cad, mct, line, after):
    fire = dispatch(cad)
    cad.wait(after)
    cad(line)
    cad.wait(10)
    assert open_alerts() == []
    assert not any(marks(fire).values())


def test_a_terminal_raises_alerts_only_once_it_has_been_used(cad, mct):
    User.objects.update(last_login=None)
    mct.cookies.clear()
    first = dispatch(cad)
    cad.wait(30)
    assert (marks(first), open_alerts()) == ({"E1": ["unit"]}, [])
    confirm(mct, first)
    cad(f"CLOSE {first}")
    dispatch(cad)
    cad.wait(5)
    assert len(open_alerts()) == 1


def test_a_retired_account_is_not_awaited(cad, mct):
    User.objects.filter(pk=mct.user.pk).update(retired=True)
    assert marks(dispatch(cad)) == {"E1": []}


def test_a_station_is_awaited_for_the_units_that_answer_from_it(cad, sign_in):
    station = sign_in("station", station="1")
    cad("MOVE E1 9")
    cad("MOVE E5 1")
    fire = dispatch(cad, "E1 E5")
    assert marks(fire) == {"E1": [], "E5": ["station"]}
    assert [confirm(station, fire, unit).status_code for unit in ("E1", "E5")] == [403, 200]


def test_only_its_own_terminal_confirms_and_only_the_current_dispatch(cad, mct, sign_in):
    fire, other = dispatch(cad), dispatch(cad, "E2")
    assert confirm(sign_in("dispatcher"), fire).status_code == 403
    assert confirm(sign_in("unit", "other", unit="E2"), fire).status_code == 403
    assert confirm(mct, other).status_code == 409
    assert marks(fire) == {"E1": ["unit"]}

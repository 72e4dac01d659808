from django.utils import timezone

from dispatch.incidents.models import Timer
from dispatch.incidents.reconcile.due import run_due


def chase():
    Timer.objects.filter(kind=Timer.Kind.ACK_REQUEST).update(due_at=timezone.now())
    run_due(by="worker")


def test_alerts_are_listed_oldest_first_and_confirmed(api):
    first, second = api.dispatch(), api.dispatch(miles=1)
    chase()
    older, newer = api.rows("alerts/")
    assert (older["kind"], older["incident"], older["unit"]) == ("ack_request", first, "E1")
    assert api.rows("alerts/", incident=second) == [newer]

    assert "Confirmed" in api.post(f"alerts/{older['id']}/confirm/").json()["text"]
    assert api.rows("alerts/", open="1") == api.rows("alerts/", open="true") == [newer]
    [confirmed] = api.rows("alerts/", open="no")
    assert confirmed["confirmed_at"]
    assert api.get("alerts/", open="maybe").status_code == 400
    assert api.post(f"alerts/{10**30}/confirm/").status_code == 404


def test_a_terminal_sees_its_own_alerts_and_confirms_none(api, api_as):
    api.dispatch()
    api.dispatch(miles=1)
    chase()
    engine = api_as("unit", unit="E2")
    [alert] = engine.rows("alerts/")
    assert alert["unit"] == "E2"
    assert engine.post(f"alerts/{alert['id']}/confirm/").status_code == 403

from datetime import timedelta
from threading import Event

import pytest
from django.urls import reverse
from django.utils import timezone

from dispatch.connections import lanes, transports
from dispatch.connections.outbox import Sender, send_due
from dispatch.connections.reporting import keep_watch
from dispatch.connections.transports.base import Moot, Rejected, Transport
from dispatch.incidents.models import Alert, Delivery
from dispatch.incidents.steps.delivering import queue
from dispatch.region.models import Recipient
from dispatch.rules.errors import Refused
from tests.desk import actor, alerts, history
from tests.receivers import webhook_server


class Beeper(Transport):
    """`faults` says, by receiver, what to raise or which event to wait for."""

    retry_seconds = (10, 10)

    def __init__(self):
        self.heard, self.faults, self.answer = [], {}, None

    def prepare(self, delivery):
        return delivery.receiver, delivery.payload["text"]

    def send(self, prepared):
        fault = self.faults.get(prepared[0])
        if isinstance(fault, Event):
            fault.wait(30)
        elif fault:
            raise fault
        self.heard.append(prepared[1])
        return self.answer


@pytest.fixture
def beeper(monkeypatch):
    monkeypatch.setitem(transports.TRANSPORTS, "beeper", "base.Beeper")
    monkeypatch.setattr(transports.base, "Beeper", Beeper, raising=False)
    transports.transport_for.cache_clear()
    return transports.transport_for("beeper")


@pytest.fixture
def fire(cad):
    incident = cad.enter("HOUSE")
    cad(f"DISP {incident} E1 E2")
    return incident


def page(incident, to, text="", units=("E1",), topic="dispatch", **more):
    about = {"incident": incident, "units": units, "topic": topic, **more}
    return queue("beeper", lane=f"beeper:{to}", receiver=to, payload={"text": text or to}, **about)


def open_alerts():
    return [each.text for each in alerts("undelivered") if not each.confirmed_at]


def test_a_hanging_receiver_delays_no_other_and_the_rest_share_a_line(fire, beeper):
    beeper.timeout_seconds = 0.4
    beeper.faults["A"] = hang = Event()
    for to in "ABC":
        page(fire, to)
    assert send_due() == 3
    assert sorted(beeper.heard) == ["B", "C"]
    hang.set()
    assert sorted(history(fire, "delivery")) == [
        "Dispatch to A failed. The server did not answer in 0.4 s. It will be tried again.",
        "Dispatch to B, C was delivered.",
    ]
    assert open_alerts() == ["Raise E1 by radio: the dispatch has not reached A."]


def test_the_history_names_a_receiver_once_in_a_line(fire, beeper):
    for to in "ABA":
        page(fire, to)
    send_due()
    assert history(fire, "delivery") == ["Dispatch to A, B was delivered."]


def test_a_lane_keeps_its_order_and_news_ends_the_pause(cad, fire, beeper):
    beeper.faults["A"] = Refused("Down")
    first = page(fire, "A", "one")
    send_due()
    cad.wait(1)
    page(fire, "A", "two")
    assert (send_due(), send_due()) == (1, 0)
    first.refresh_from_db()
    assert first.attempts == 1, "An early try uses up no attempt."
    beeper.faults.clear()
    cad.wait(1)
    page(fire, "A", "three")
    send_due()
    assert (beeper.heard, open_alerts()) == (["one", "two", "three"], [])


def test_failed_pages_make_one_alert_that_shrinks_as_units_answer(cad, fire, beeper):
    beeper.faults = dict.fromkeys("AB", Refused("Down"))
    page(fire, "A")
    page(fire, "B", units=["E1", "E2"])
    for _ in range(3):
        send_due()
        cad.wait(10)
    assert len(alerts("undelivered")) == 1
    assert open_alerts() == ["Raise E1, E2 by radio: the dispatch has not reached A, B."]
    cad("ACK E1")
    assert open_alerts() == ["Raise E2 by radio: the dispatch has not reached B."]
    cad("ACK E2")
    assert open_alerts() == []


def test_a_confirmed_alert_is_not_raised_again_for_the_same_news(cad, fire, beeper):
    beeper.faults["A"] = Refused("Down")
    page(fire, "A")
    slow = page(fire, "B")
    slow.change(leased_until=timezone.now() + timedelta(minutes=1))
    send_due()
    Alert.objects.update(confirmed_at=timezone.now())
    cad.wait(7)
    keep_watch()
    assert open_alerts() == []
    page(fire, "A", topic="update")
    cad.wait(7)
    keep_watch()
    assert open_alerts() == ["Raise E1 by radio: the update has not reached A."]


def test_with_no_worker_it_is_alerted_and_then_expires_unsent(cad, fire, beeper):
    page(fire, "A", expires_at=timezone.now() + timedelta(seconds=20))
    keep_watch()
    assert open_alerts() == []
    cad.wait(6)
    keep_watch()
    assert len(open_alerts()) == 1
    cad.wait(14)
    assert (send_due(), beeper.heard, len(open_alerts())) == (0, [], 1)
    assert history(fire, "delivery") == ["Dispatch to A expired, and was not sent late."]


def test_a_lost_cancellation_is_alerted_even_on_a_closed_incident(cad, fire, beeper):
    cad(f"CLOSE {fire}")
    beeper.faults["A"] = Rejected("Gone")
    page(fire, "A", topic="cancellation")
    send_due()
    assert open_alerts() == ["Raise E1 by radio: the cancellation has not reached A."]


def test_a_dead_senders_delivery_is_taken_over_when_its_lease_ends(cad, fire, beeper):
    page(fire, "A", "one")
    page(fire, "A", "two")
    assert len(lanes.lease(10)) == 1
    assert send_due() == 0
    cad.wait(lanes.LEASE.total_seconds())
    assert (send_due(), beeper.heard) == (2, ["one", "two"])


def test_a_result_outlives_a_fault_in_keeping_it(fire, beeper, monkeypatch):
    page(fire, "A")
    sender = Sender()
    with monkeypatch.context() as patch:
        patch.setattr("dispatch.connections.outbox.settle", lambda attempts: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            sender.send()
    sender.send()
    assert (beeper.heard, Delivery.objects.get().outcome) == (["A"], "sent")


def test_condition_two_holds_the_routine_and_lets_the_urgent_pass_it(cad, fire, beeper):
    page(fire, "A", "routine", units=(), topic="report", urgent=False)
    page(fire, "A", "urgent")
    supervisor = actor("supervisor")
    cad("COND 2", by=supervisor)
    send_due()
    assert beeper.heard == ["urgent"]
    cad("COND 1", by=supervisor)
    send_due()
    assert beeper.heard == ["urgent", "routine"]


def test_odd_answers_and_faults_are_kept_without_a_librarys_words(fire, beeper, caplog):
    secret = "hush"
    beeper.faults = {"A": ValueError(secret), "B": OSError(secret), "C": Moot("It was retired")}
    beeper.answer = {"id": "a\x00b\\u0000"}
    for to in "ABCD":
        page(fire, to)
    send_due()
    rows = Delivery.objects.order_by("id")
    assert [each.outcome for each in rows] == ["", "", "dropped", "sent"]
    assert rows[3].result == {"id": "ab\\u0000"}
    assert secret not in f"{rows.values()[:]}{history(fire, 'delivery')}{caplog.text}"


def test_the_page_sends_a_test_and_shows_how_it_went(town, sign_in, settings):
    client, url = sign_in("admin"), reverse("admin:connections")
    assert "Nothing is connected" in client.get(url).text
    with webhook_server() as hook:
        settings.WEBHOOK_HOSTS = [hook.host]
        gas = Recipient.objects.create(name="G", role="police", jurisdiction=town, webhook=hook.url)
        for hook.status, health in ((503, "Failing"), (200, "Working")):
            assert "1 to send" in client.post(url, {"test": f"webhook:{gas.pk}"}, follow=True).text
            assert send_due() == 1
            shown = client.get(url).text
            assert health in shown
            assert "Send a test" in shown
            assert "answered 503" in shown
            assert "hush" not in shown
    assert "This is a test" in hook.posts[0]["text"]
    assert alerts("undelivered") == []
    assert "No test was sent" in client.post(url, {"test": "webhook:0"}, follow=True).text

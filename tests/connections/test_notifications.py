from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from dispatch.backoffice.base.history import admin_url
from dispatch.connections import outbox
from dispatch.connections.outbox import send_due
from dispatch.connections.transports.base import Transport
from dispatch.incidents.models import Delivery, Notification
from dispatch.region.models import Jurisdiction, Recipient
from dispatch.region.permissions import may_add, may_edit
from dispatch.rules.errors import Forbidden, NotUnderstood
from tests.backoffice.pages import url_of
from tests.desk import actor, alerts, history
from tests.receivers import mail_server, webhook_server


@pytest.fixture
def mail(settings):
    with mail_server() as mailbox:
        settings.SMTP_URL = mailbox.url
        yield mailbox


@pytest.fixture
def hook(settings):
    with webhook_server() as server:
        settings.WEBHOOK_HOSTS = [server.host]
        yield server


def recipient(name="Gas", role="utilities", jurisdiction="CTY", **fields):
    place = Jurisdiction.objects.get(code=jurisdiction)
    return Recipient.objects.create(name=name, role=role, jurisdiction=place, **fields)


@pytest.mark.parametrize("role", ["FM", "fire_marshal", "Fire Marshal"])
def test_with_no_recipient_it_is_still_on_the_console_and_in_the_history(cad, role):
    fire = cad.enter("HOUSE")
    assert "call them" in cad(f"NOTIFY {fire} {role} Two set fires")
    [alert] = alerts("notify", fire)
    assert [alert.text] == history(fire, "notify") == ["Notify the fire marshal: Two set fires"]
    assert send_due() == 0


def test_a_bad_line_or_the_wrong_role_changes_nothing(cad):
    fire = cad.enter("HOUSE")
    with pytest.raises(NotUnderstood, match=r"BC or SC.*Expected: NOTIFY INC ROLE"):
        cad(f"NOTIFY {fire} MAYOR")
    with pytest.raises(NotUnderstood, match="longer than 500"):
        cad(f"NOTIFY {fire} PD {'x' * 501}")
    with pytest.raises(Forbidden):
        cad(f"NOTIFY {fire} PD", by=actor("viewer"))
    assert not Notification.objects.exists()


def test_it_goes_once_by_each_means_in_local_time_and_without_personal_details(cad, mail, hook):
    recipient(email="gas@example.org", webhook=hook.url)
    fire = cad.enter("HOUSE", callback="555-0142", comments="SECRET", patient="SECRET")
    assert "e-mail to Gas, webhook to Gas" in cad(f"NOTIFY {fire} UTIL")
    assert (send_due(), send_due()) == (2, 0)
    [message], [post] = mail.messages, hook.posts
    assert "2026-06-01 12:00:00 MST" in message.get_content()
    assert (post["at"], post["incident"]) == ("2026-06-01T12:00:00-07:00", fire.number)
    for sent in (str(message), str(post)):
        assert "House fire" in sent
        assert "SECRET" not in sent
        assert "0142" not in sent
    assert len(history(fire, "notified")) == 2


@pytest.mark.parametrize("gap", ["\r\n", "\u2028", "\x85", "=?utf-8?q?=0D=0A?="])
def test_typed_text_cannot_add_a_header(cad, mail, gap):
    recipient(email="gas@example.org")
    cad(f"NOTIFY {cad.enter('HOUSE')} UTIL Leak{gap}Bcc: other@example.org")
    send_due()
    [message] = mail.messages
    assert mail.envelopes[0].rcpt_tos == ["gas@example.org"]
    assert message["Bcc"] is None
    assert message["Subject"].isprintable()


def test_recipients_come_from_the_nearest_jurisdiction_that_has_any(cad):
    recipient("City gas", email="city@example.org")
    fire = cad.enter("HOUSE", jurisdiction="SUB")
    assert cad(f"NOTIFY {fire} UTIL").endswith("by e-mail to City gas.")
    recipient("Suburb gas", jurisdiction="SUB", email="sub@example.org")
    recipient("Old gas", jurisdiction="SUB", email="old@example.org", retired=True)
    assert cad(f"NOTIFY {fire} UTIL").endswith("by e-mail to Suburb gas.")


def test_no_contact_reaches_the_silent_units_own_chief_with_one_alert(cad, mail):
    recipient("B1", "battalion_chief", battalion="BC1", email="bc1@example.org")
    recipient("B7", "battalion_chief", "SUB", battalion="BC7", email="bc7@example.org")
    cad(f"DISP {cad.enter('TREE')} E7")
    cad.wait(180)
    send_due()
    [message] = mail.messages
    assert message["To"] == "bc7@example.org"
    assert "No contact with E7" in message["Subject"]
    assert (len(alerts("no_contact")), alerts("notify")) == (1, [])


def test_a_failure_is_shown_at_once_retried_and_withdrawn_on_success(cad, hook):
    recipient(webhook=hook.url)
    hook.status = 503
    cad(f"NOTIFY {cad.enter('HOUSE')} UTIL Gas leak")
    assert (send_due(), send_due()) == (1, 0)
    [alert] = alerts("undelivered")
    assert "answered 503" in alert.text
    assert "Gas leak" in alert.text
    assert "hush" not in alert.text
    hook.status = 200
    cad.wait(10)
    assert send_due() == 1
    assert hook.posts[0] == hook.posts[1]
    assert Delivery.objects.get().outcome == "sent"
    assert alerts("undelivered")[0].confirmed_at


def test_giving_up_is_shown_again_even_after_the_incident_closed(cad, mail):
    recipient(email="gas@example.org")
    mail.answer = "451 Try later"
    fire = cad.enter("HOUSE")
    cad(f"NOTIFY {fire} UTIL")
    cad(f"CLOSE {fire}")
    for pause in (0, *outbox.RETRY_SECONDS, 3600):
        cad.wait(pause)
        send_due()
    first, last = alerts("undelivered")
    assert "Try later" in first.text
    assert "Gave up after 7 attempts" in last.text
    assert (len(mail.envelopes), Delivery.objects.get().outcome) == (7, "failed")


@pytest.mark.parametrize(("url", "cause"), [("", "is empty"), ("smtp://u:hush@:x", "must be like")])
def test_with_no_usable_mail_url_it_fails_visibly_and_tries_no_default(
    cad, mail, settings, url, cause
):
    settings.SMTP_URL, settings.EMAIL_HOST, settings.EMAIL_PORT = url, "127.0.0.1", mail.port
    recipient(email="gas@example.org")
    cad(f"NOTIFY {cad.enter('HOUSE')} UTIL")
    send_due()
    [alert] = alerts("undelivered")
    assert cause in alert.text
    assert "hush" not in alert.text
    assert mail.envelopes == []


def test_a_webhook_reaches_no_other_host_by_address_redirect_or_proxy(cad, hook, monkeypatch):
    with webhook_server() as other:
        monkeypatch.setenv("http_proxy", f"http://{other.host}")
        monkeypatch.setenv("no_proxy", "")
        hook.status, hook.redirect_to = 307, other.url
        recipient("Allowed", webhook=hook.url)
        recipient("No longer allowed", webhook=other.url)
        cad(f"NOTIFY {cad.enter('HOUSE')} UTIL")
        send_due()
        assert (len(hook.posts), other.posts) == (1, [])
    redirected, barred = sorted(alerts("undelivered"), key=lambda alert: alert.text)
    assert "redirects are not followed" in redirected.text
    assert "ALARMROOM_WEBHOOK_HOSTS" in barred.text


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, "e-mail address, a webhook or both"),
        ({"webhook": "http://other.test/"}, "may not go to other.test:80"),
        ({"webhook": "http://hooks.test@other.test/"}, "user name"),
        ({"webhook": "http://other.test\\@hooks.test/"}, "user name"),
        ({"webhook": "http://other.test#@hooks.test/"}, "may not go to other.test:80"),
        ({"webhook": "http://hooks.test.other.test/"}, "may not go to hooks.test.other.test"),
        ({"webhook": "http://one-port.test/"}, "may not go to one-port.test:80"),
        ({"webhook": "https://one-port.test:8444/"}, "may not go to one-port.test:8444"),
        ({"webhook": "ftp://hooks.test/"}, "http:// or https://"),
        ({"webhook": "http://hooks.test/a\r\nb"}, "without spaces"),
        ({"webhook": "http://hooks.test:x/"}, "malformed"),
        ({"webhook": "https://hooks.test/", "battalion": "BC4"}, "battalion"),
    ],
)
def test_a_bad_recipient_is_refused_on_saving(town, settings, fields, cause):
    settings.WEBHOOK_HOSTS = ["hooks.test", "one-port.test:8443"]
    with pytest.raises(ValidationError, match=cause):
        Recipient(name="Gas", role="utilities", jurisdiction=town, **fields).full_clean()


def test_a_planner_neither_edits_nor_sees_recipients(town, sign_in):
    row, planner = recipient(email="gas@example.org"), sign_in("planner", jurisdiction="CTY")
    assert not may_add(planner.user, Recipient)
    assert not may_edit(planner.user, row)
    for url in (admin_url(row, "changelist"), url_of(row), url_of(row, "history")):
        assert planner.get(url).status_code == 403


def test_a_server_that_never_answers_is_a_failure(cad, hook, monkeypatch):
    monkeypatch.setattr(Transport, "timeout_seconds", 0.2)
    hook.may_answer.clear()
    recipient(webhook=hook.url)
    cad(f"NOTIFY {cad.enter('HOUSE')} UTIL")
    send_due()
    assert "did not answer" in alerts("undelivered")[0].text


@pytest.mark.django_db(transaction=True)
def test_a_hanging_server_holds_one_worker_and_no_incident(cad, hook, monkeypatch):
    def worker():
        try:
            return send_due()
        finally:
            connection.close()

    monkeypatch.setattr(Transport, "timeout_seconds", 60)
    monkeypatch.setattr(outbox, "TURN_SECONDS", 60)
    hook.may_answer.clear()
    recipient(webhook=hook.url)
    fire = cad.enter("TREE")
    cad(f"NOTIFY {fire} UTIL One")
    cad(f"NOTIFY {fire} UTIL Two")
    with ThreadPoolExecutor(1) as pool:
        sending = pool.submit(worker)
        assert hook.called.wait(30)
        assert send_due() == 0
        cad(f"DISP {fire}")
        cad.wait(60)
        assert alerts("ack_request", fire)
        assert not Delivery.objects.filter(outcome="sent").exists()
        hook.may_answer.set()
        assert sending.result() == 2
    assert [post["text"] for post in hook.posts] == ["One", "Two"]

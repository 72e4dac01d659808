import pytest

from dispatch.connections.outbox import send_due
from tests.builders import north
from tests.connections.paging import HOSTILE, pager
from tests.receivers import mail_server, self_signed


@pytest.fixture
def mailbox(settings, tmp_path, monkeypatch):
    certificate, tls = self_signed(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with mail_server(tls) as mailbox:
        settings.SMTP_URL = mailbox.url
        yield mailbox


def test_a_page_is_key_lines_over_starttls(cad, mailbox):
    pager()
    fire = cad.respond("TREE", address="9 OAK AVE", **north(0))
    cad("CANCEL E1")
    send_due()

    dispatch, cancellation = mailbox.messages
    assert mailbox.envelopes[0].rcpt_tos == ["crew@example.org"]
    assert dispatch["Subject"] == "Tree fire at 9 OAK AVE"
    assert dispatch.get_content().splitlines() == [
        "CALL: Tree fire",
        "ADDR: 9 OAK AVE",
        "CITY: City",
        "UNIT: E1",
        f"ID: {fire.number}",
        f"GPS: {fire.latitude:.6f},{fire.longitude:.6f}",
        "TIME: 12:00:00",
        "CHANNEL: A2",
    ]
    assert cancellation.get_content().startswith("CALL: CANCELLED Tree fire")


@pytest.mark.parametrize("wording", ["", "CALL: {headline}\nADDR: {location}\n{comments}"])
def test_a_callers_text_adds_no_header_and_no_key(cad, mailbox, wording):
    pager(personal=True, wording=wording)
    fire = cad.enter("TREE", comments="x")
    fire.change(address=f"=?utf-8?q?=0A?= {HOSTILE}", comments=f"ADDR: at 10:30 {HOSTILE}")
    cad(f"DISP {fire}")
    send_due()

    [message] = mailbox.messages
    text = message.get_content()
    assert "Bcc" not in message
    assert "\n" not in message["Subject"]
    assert (text.count("ADDR:"), text.count("Bcc:"), text.count("GPS:0")) == (1, 0, 0)
    assert "ADDR - at 10:30 help" in text
    assert "{callback}" in text

from urllib.parse import urlsplit

import pytest
import requests

from dispatch.connections.outbox import send_due
from dispatch.connections.transports.page import Page
from dispatch.connections.transports.page_apprise import PageByApprise
from dispatch.incidents.models import Delivery
from dispatch.region import apprise_urls
from dispatch.rules.errors import Refused
from tests.connections.paging import pager
from tests.receivers import webhook_server

TOKEN, PHONES = "a" * 32, "15555550100/15555550101"
URLS = [
    *(f"{name}://pages.test/topic" for name in apprise_urls.SELF_HOSTED if name != "signal"),
    f"signals://pages.test:8443/{PHONES}",
    "ntfys://pages.test/topic?priority=max",
    "ntfy://topic",
    "clicksend://user:secret@15555550100",
    f"discord://{'1' * 18}/{TOKEN}",
    "gchat://space/key/token",
    f"pagerduty://{TOKEN}@{TOKEN}",
    f"pover://{TOKEN[:30]}@{TOKEN[:30]}",
    "slack://T1JJ3T3L2/A1BRTD4JD/TIiajkdnlazkcOXrIdevi7FQ",
    f"tgram://123456789:{TOKEN}/12345",
    f"twilio://AC{TOKEN}:{TOKEN}@{PHONES}",
    f"vonage://abcdefgh:{TOKEN[:16]}@{PHONES}",
]


@pytest.fixture
def hook(settings):
    with webhook_server() as server:
        server.status, settings.WEBHOOK_HOSTS = 200, [server.host]
        yield server


def test_a_page_arrives(cad, hook):
    pager(url=f"ntfy://{hook.host}/crew")
    fire = cad.respond("TREE")
    send_due()
    [post] = hook.posts
    assert (post["topic"], post["title"]) == ("crew", f"Tree fire at {fire.location}")
    assert "Units: E1" in post["message"]


def test_a_redirect_is_not_followed_and_the_failure_quotes_no_secret(cad, hook, caplog):
    with webhook_server() as other:
        hook.status, hook.redirect_to = 307, other.url
        pager(url=f"ntfy://user:hush@{hook.host}/hush")
        cad.respond("TREE")
        send_due()
    assert other.posts == []
    assert (
        Delivery.objects.get().error
        == "The ntfy service could not be reached, or refused the page."
    )
    assert "hush" not in caplog.text


@pytest.mark.parametrize("url", URLS)
def test_a_service_reaches_only_the_hosts_that_were_checked(monkeypatch, url):
    checked, reached = set(), set()

    def never_sent(session, request, **options):
        parts = urlsplit(request.url)
        reached.add((parts.hostname, parts.port or {"http": 80, "https": 443}[parts.scheme]))
        assert not options["allow_redirects"]
        raise requests.ConnectionError

    monkeypatch.setattr(apprise_urls, "require_listed", lambda *host: checked.add(host))
    monkeypatch.setattr(requests.Session, "send", never_sent)
    with pytest.raises(Refused, match="could not be reached"):
        PageByApprise().send(Page("1", {"title": "Fire", "text": "Go"}, url, ""))
    assert reached
    assert reached <= checked


def test_every_hosted_service_is_tried_above():
    assert set(apprise_urls.HOSTED) <= {url.partition(":")[0] for url in URLS}

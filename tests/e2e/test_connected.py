"""From a 911 call to every kind of pager and on to NERIS, also if the worker dies on the way."""

import socket
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from types import SimpleNamespace

import psutil
import pytest
from playwright.sync_api import expect

from tests.connections.positions.modem import pv
from tests.e2e.browsing import api_of, sign_in
from tests.e2e.ntfy import ntfy_server
from tests.e2e.stack import Stack, eventually
from tests.neris_stand_in import neris_server
from tests.push_service import key_offered, push_service
from tests.receivers import mail_server, printer_server, self_signed

# Each is across town from the station of the engine that happens to be passing it.
NORTH = {"address": "2304 N 2ND ST", "latitude": 36.359, "longitude": -94.116}
EAST = {"address": "12450 E HWY 12", "latitude": 36.352, "longitude": -94.07}
CALLBACK = "479-555-0142"
PATIENCE_SECONDS = 90


@pytest.fixture(scope="module")
def receivers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("receivers")
    certificate, tls = self_signed(folder)
    with ExitStack() as servers:
        yield SimpleNamespace(
            certificate=certificate,
            ntfy=servers.enter_context(ntfy_server(folder)),
            mail=servers.enter_context(mail_server(tls)),
            push=servers.enter_context(push_service()),
            printer=servers.enter_context(printer_server()),
            neris=servers.enter_context(neris_server()),
        )


@pytest.fixture(scope="module")
def listener():
    """Where the vehicles' modems send."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()


@pytest.fixture(scope="module")
def center(tmp_path_factory, receivers, listener):
    hosts = (receivers.ntfy, receivers.push, receivers.printer, receivers.neris)
    with Stack(
        tmp_path_factory.mktemp("connected") / "data",
        ALARMROOM_SMTP_URL=receivers.mail.url,
        SSL_CERT_FILE=str(receivers.certificate),
        ALARMROOM_WEBHOOK_HOSTS=",".join(each.host for each in hosts),
        ALARMROOM_AVL_LISTEN="udp://{}:{}".format(*listener),
    ).start() as center:
        center.manage("import_region", "rogers")
        yield center


@pytest.fixture(scope="module")
def chief(center, receivers, browser):
    """The administrator, who has connected everything."""
    chief = center.add_user("chief", "admin")
    api = api_of(center, chief)
    urls = ("mailto:crews@example.org", receivers.ntfy.url, receivers.printer.url)
    for url in urls:
        api("config/pagers/", name=url.partition(":")[0], jurisdiction="ROG", url=url)
    api("config/neris_connections/", jurisdiction="ROG", **receivers.neris.connection)
    with browser.new_page() as page:
        sign_in(page, center.url, chief, to="/admin/web-push/")
        page.get_by_label("Web push is on").check()
        page.get_by_label("Contact e-mail").fill("chief@example.org")
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_text("Web push is on.")).to_be_visible()
    return chief


@pytest.fixture(scope="module")
def desk(center):
    return center.add_user("desk", "dispatcher")


def fit_tracker(center, chief, unit):
    [row] = api_of(center, chief)(f"config/units/?code={unit}")["results"]
    route, tracker = f"config/units/{row['id']}/", f"{row['id']:04}"
    assert center.api("PATCH", route, chief.token, json={"tracker": tracker}).ok
    return tracker


def subscribe_phone(center, browser, service, unit):
    """Chromium would ask its maker's push service, so this posts what the page's script does."""
    with browser.new_page() as page:
        sign_in(page, center.url, center.add_user(unit.lower(), "unit", unit=unit), to="/terminal/")
        phone = service.new_phone(key_offered(page.content()))
        token = page.locator("[name=csrfmiddlewaretoken]").first.get_attribute("value")
        form = {**phone.subscription, "csrfmiddlewaretoken": token}
        assert page.request.post(f"{center.url}/terminal/phone/ring/", form=form).ok
    return phone


def drive_past(api, listener, unit, tracker, place):
    def has_arrived():
        with socket.socket(type=socket.SOCK_DGRAM) as modem:
            fix = pv(tracker, datetime.now(UTC), place["latitude"], place["longitude"])
            modem.sendto(fix, listener)
        return api(f"units/{unit}/")["latitude"] == place["latitude"]

    eventually(has_arrived)


def take_the_call(page):
    """Returns the incident's number, once its recommendation is on the screen."""
    expect(page.locator(".ringing")).to_contain_text(CALLBACK)
    with page.expect_navigation():
        page.keyboard.press("Alt+i")
    expect(page.locator("[name=callback]")).to_have_value(CALLBACK)
    page.fill("[name=nature]", "R-CAR")
    page.focus("[name=comments]")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.locator("#live-recommendation")).to_contain_text("Recommended at")
    return page.locator("#selected").get_attribute("data-number")


@contextmanager
def undisturbed(center, reached, may_answer):
    yield


@contextmanager
def worker_killed(center, reached, may_answer):
    """The worker dies once it has `reached` a receiver, and before that has answered."""
    reached.clear()
    may_answer.clear()
    yield
    assert reached.wait(PATIENCE_SECONDS)
    worker = psutil.Process(center.pids()["worker"])
    for process in (worker, *worker.children()):
        with suppress(psutil.NoSuchProcess):
            process.kill()
    may_answer.set()


@pytest.mark.parametrize(
    ("unit", "place", "fault"),
    [("RE6", NORTH, undisturbed), ("RE5", EAST, worker_killed)],
    ids=["undisturbed", "worker killed"],
)
def test_a_911_call_reaches_every_pager_and_then_neris(
    center, receivers, listener, browser, chief, desk, unit, place, fault
):
    api, mail, neris = api_of(center, desk), receivers.mail, receivers.neris
    phone = subscribe_phone(center, browser, receivers.push, unit)
    assert api("recommend/", nature="R-CAR", **point(place))["units"][0]["unit"] != unit
    drive_past(api, listener, unit, fit_tracker(center, chief, unit), place)

    with browser.new_page() as page:
        sign_in(page, center.url, desk, to="/call/")
        api("offered-calls/", call_id=unit, callback=CALLBACK, **place)
        number = take_the_call(page)
        expect(page.locator(".picks :checked")).to_have_value(unit)
        page.wait_for_timeout(1100)  # `d` is refused until there has been time to read.
        with fault(center, mail.called, mail.may_answer):
            page.keyboard.press("d")
        expect(page.locator("#live-script")).to_contain_text("vehicle fire")
    api(f"units/{unit}/status/", status="on_scene")

    inboxes = {
        "mail": lambda: [each.get_content() for each in mail.messages],
        "ntfy": lambda: [each["message"] for each in receivers.ntfy.messages],
        "phone": lambda: [f"{each['title']} {each['body']}" for each in phone.messages],
        "printer": lambda: [sheet.decode() for sheet in receivers.printer.sheets],
    }
    for name, inbox in inboxes.items():
        pages = eventually(
            lambda inbox=inbox: [text for text in inbox() if unit in text], PATIENCE_SECONDS
        )
        assert place["address"] in pages[0], name
        assert CALLBACK not in pages[0], name
        assert len(pages) == 1 or fault is worker_killed, name  # A crash may repeat a page.

    with fault(center, neris.created, neris.may_answer):
        api(f"incidents/{number}/close/", disposition="Extinguished")

    def is_on_record():
        entries = api(f"incidents/{number}/history/")["results"]
        told = [each["text"] for each in entries if each["kind"] == "delivery"]
        return any("NERIS" in text and text.endswith("was delivered.") for text in told)

    eventually(is_on_record, PATIENCE_SECONDS)
    [report] = [each for each in neris.incidents if each["base"]["incident_number"] == number]
    assert [run["reported_unit_id"] for run in report["dispatch"]["unit_responses"]] == [unit]
    assert "Traceback" not in center.output


def point(place):
    return {name: place[name] for name in ("latitude", "longitude")}

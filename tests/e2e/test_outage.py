"""People at their screens while PostgreSQL or the web server is really down."""

import signal
from contextlib import contextmanager

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.rig.stack import Stack, eventually
from tests.e2e.pictures import picture

CALL = {"nature": "ILL", "latitude": 33.45, "longitude": -112.07}
PATIENCE = 30_000


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("outage") / "data").start() as stack:
        stack.manage("import_region", "phoenix")
        stack.account = stack.add_user("chief", "admin")
        yield stack


@pytest.fixture
def context(own, browser):
    with browser.new_context(base_url=own.url) as context:
        page = open_page(context, "/login/?next=/center/")
        fill(page, username=own.account.name, password=own.account.password)
        page.press("[name=password]", "Enter")
        page.wait_for_url("**/center/")
        page.close()
        yield context


@contextmanager
def down(stack, name):
    """`up` is held still, or it would start the server again at once."""
    stack.process.send_signal(signal.SIGSTOP)
    try:
        psutil.Process(stack.pids()[name]).kill()
        yield
    finally:
        stack.process.send_signal(signal.SIGCONT)


def open_page(context, path):
    page = context.new_page()
    page.goto(path)
    return page


def fill(page, **fields):
    for name, value in fields.items():
        page.fill(f"main [name={name}], #content [name={name}]", value)


def says(page, text):
    expect(page.get_by_text(text)).to_be_visible(timeout=PATIENCE)


def api(stack, method, route, **body):
    return stack.api(method, route, stack.account.token, json=body or None)


def notes(stack, number):
    entries = api(stack, "GET", f"incidents/{number}/history/").json()["results"]
    return [entry["text"] for entry in entries if entry["kind"] == "note"]


def test_nothing_typed_is_lost_while_the_database_is_down(own, browser, context):
    number = api(own, "POST", "incidents/", **CALL).json()["number"]
    console = open_page(context, f"/incidents/{number}/")
    console.fill("#cad", "NOTE Gate code 4")
    admin = open_page(context, "/admin/region/station/1/change/")
    fill(admin, name="Renamed in an outage")
    login = open_page(context, "/login/")
    fill(login, username="chief", password=own.account.password)
    # Without scripts nothing holds the form back, as in the moment before a page has noticed.
    bare = browser.new_context(
        base_url=own.url, java_script_enabled=False, storage_state=context.storage_state()
    )
    call = open_page(bare, "/call/")
    fill(call, nature="CP", address="1 Nowhere Lane", comments="Back door,\nsecond floor")

    with down(own, "postgres"):
        eventually(lambda: not own.is_healthy())
        answer = api(own, "GET", "units/")
        assert (answer.status_code, answer.headers["Retry-After"]) == (503, "1")
        console.press("#cad", "Enter")
        says(console, "Not done: the database is not answering.")
        call.get_by_role("button", name="Enter call").click()
        says(call, "Nothing was saved.")
        says(call, "1 Nowhere Lane")
        for page, field in ((admin, "name"), (login, "password")):
            says(page, "The database is not answering. What you typed is kept.")
            page.press(f"[name={field}]", "Enter")
        fresh = open_page(context, "/queue/")
        says(fresh, "This page tries again by itself.")
        says(console, "This page is out of date.")
        for name, page in {"console": console, "call": call, "admin": admin}.items():
            picture(page, f"outage-{name}")

    for page, banner in ((console, "#stale"), (admin, "#outage"), (login, "#outage")):
        expect(page.locator(banner)).to_be_hidden(timeout=PATIENCE)
    expect(fresh.locator("main")).to_contain_text(number, timeout=PATIENCE)
    console.press("#cad", "Enter")
    assert eventually(lambda: notes(own, number)) == ["Gate code 4"]
    call.get_by_role("button", name="Send again").click()
    call.wait_for_url("**/review/")
    assert api(own, "GET", "incidents/?nature=CP").json()["count"] == 1
    expect(admin.locator("[name=name]")).to_have_value("Renamed in an outage")
    expect(login.locator("[name=password]")).to_have_value(own.account.password)
    assert "Traceback" not in own.output
    bare.close()


def test_a_command_whose_answer_was_lost_is_done_once(own, context):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    number = api(own, "POST", "incidents/", **CALL).json()["number"]
    page = open_page(context, f"/incidents/{number}/")
    page.route("**/command/", lose_the_answer, times=1)
    page.fill("#cad", "NOTE Dog in the yard")
    page.press("#cad", "Enter")
    says(page, "may or may not have been done")
    page.press("#cad", "Enter")
    says(page, "That went through the first time")
    assert notes(own, number) == ["Dog in the yard"]

    expect(page.locator("#cad")).to_have_value("")
    page.fill("#cad", "NOTE Dog in the yard")
    page.press("#cad", "Enter")
    eventually(lambda: len(notes(own, number)) == 2)


def test_call_entry_waits_for_a_web_server_that_is_down(own, context):
    page = open_page(context, "/call/")
    fill(page, nature="FALL", address="2 Nowhere Lane")
    with down(own, "web"):
        says(page, "This page is out of date.")
        page.press("[name=comments]", "Enter")
        says(page, "Not sent")
    expect(page.locator("#stale")).to_be_hidden(timeout=PATIENCE)
    says(page, "The page is current again")
    page.press("[name=comments]", "Enter")
    page.wait_for_url("**/review/")
    assert api(own, "GET", "incidents/?nature=FALL").json()["count"] == 1

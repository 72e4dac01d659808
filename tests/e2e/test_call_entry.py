"""The pause before a second assignment, and Change location, by keyboard."""

import re
import time

import pytest
from playwright.sync_api import expect

from tests.e2e.browsing import api_of, sign_in

FIRE = "4210 E RAY RD"


@pytest.fixture(scope="module")
def desk(stack):
    return stack.add_user("entry-desk", "dispatcher")


@pytest.fixture
def api(stack, desk):
    return api_of(stack, desk)


@pytest.fixture
def entered(api):
    """Lists the calls that the test has entered, and closes them after it."""

    def numbers():
        return {each["number"] for each in api("incidents/")["results"] if not each["closed_at"]}

    before = numbers()
    yield lambda: numbers() - before
    for number in numbers() - before:
        if units := api(f"incidents/{number}/")["units"]:
            api("commands/", line=f"AIQ {' '.join(each['unit'] for each in units)}")
        if number in numbers():
            api("commands/", line=f"CLOSE #{number} Test")


@pytest.fixture
def page(stack, browser, desk):
    with browser.new_page() as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        sign_in(page, stack.url, desk)
        yield page
        assert not errors


def test_enter_pauses_for_an_open_fire_and_never_loses_the_call(stack, page, api, entered):
    first = api("incidents/", nature="HOUS1A", address=FIRE)["number"]
    question, review = page.locator("[data-pause]"), re.compile("/review/|/queue/")

    def enter_again(nature):
        page.goto(f"{stack.url}/call/")
        page.fill("[name=nature]", nature)
        page.keyboard.press("Tab")
        expect(page.locator("[name=address]")).to_be_focused()
        page.keyboard.insert_text(FIRE)
        expect(question).to_be_attached()
        page.keyboard.press("Enter")
        expect(question).to_contain_text(re.compile("goes in [1-5] s"))
        expect(question).to_be_visible()
        return time.monotonic()

    enter_again("HOUS1A")
    page.keyboard.press("Alt+m")
    expect(page.locator("#notice")).to_contain_text(first)
    assert entered() == {first}

    began = enter_again("HOUS1A")
    page.wait_for_url(review)
    assert time.monotonic() - began > 3
    assert len(entered()) == 2

    enter_again("HOUS1A")
    with page.expect_request(lambda request: request.method == "POST", timeout=2000):
        page.keyboard.press("Enter")
    page.wait_for_url(review)
    assert len(entered()) == 3

    enter_again("HOUS1A")
    page.goto(f"{stack.url}/reference/")
    deadline = time.monotonic() + 20
    while len(entered()) < 4 and time.monotonic() < deadline:
        time.sleep(0.2)
    assert len(entered()) == 4


def test_change_location_by_keyboard(stack, page, api, entered):
    number = api("incidents/", nature="TREE", address="Behind the shops")["number"]
    page.goto(f"{stack.url}/incidents/{number}/location/")
    address, latitude = page.locator("[name=address]"), page.locator("[name=latitude]")
    expect(address).to_have_attribute("role", "combobox")
    page.keyboard.type("1234 W Thomas Rd")
    expect(page.get_by_role("option").first).to_contain_text("1234 W THOMAS RD, PHOENIX")
    expect(page.locator("#outlook")).to_contain_text("Which place is it?")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#outlook")).to_contain_text("Where it is")
    expect(latitude).not_to_have_value("")

    page.keyboard.press("Shift+Tab")
    page.keyboard.type("1453 E Southern Ave, Tempe")
    expect(address).to_have_value("1453 E Southern Ave, Tempe")
    expect(latitude).to_have_value("")
    expect(page.locator("#outlook")).to_contain_text("1453 E SOUTHERN AVE, Tempe")
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("Location is now 1453 E SOUTHERN AVE, Tempe")
    assert api(f"incidents/{number}/")["jurisdiction"] == "TMP"

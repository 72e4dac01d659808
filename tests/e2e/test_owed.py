"""A short dispatch, a corrected nature and a closer unit, by keyboard and with the real worker."""

import pytest
from playwright.sync_api import expect

from benchmarks.rig.stack import eventually
from tests.e2e.browsing import api_of, sign_in

# Channel 1 takes no press on a recommendation that has only just changed.
READING_MS = 1100
NORTH = {"latitude": 33.654, "longitude": -112.133}
TEMPE = {"latitude": 33.393, "longitude": -111.914}


@pytest.fixture(scope="module")
def desk(stack):
    return stack.add_user("owed-desk", "dispatcher")


@pytest.fixture
def api(stack, desk):
    return api_of(stack, desk)


@pytest.fixture
def review(stack, browser, desk, api):
    """Enters a call, and opens it on Channel 1. Afterwards its units go home."""
    numbers, sent = [], set()

    def open_call(nature):
        numbers.append(api("incidents/", nature=nature, **NORTH)["number"])
        sign_in(page, stack.url, desk, f"/incidents/{numbers[0]}/review/")
        expect(page.locator(".picks")).to_be_visible()
        page.wait_for_timeout(READING_MS)
        return page, f"incidents/{numbers[0]}/"

    with browser.new_page(viewport={"width": 1280, "height": 800}) as page:
        yield open_call
    for number in numbers:
        api("commands/", line=f"CLOSE #{number} Test")
        entries = api(f"incidents/{number}/history/")["results"]
        sent |= {entry["unit"] for entry in entries if entry["kind"] == "unit_status"}
    api("commands/", line=f"AIQ {' '.join(sent)}")


def test_a_short_call_stays_in_the_queue_until_the_rest_is_waived(review, api):
    page, route = review("HOUSE")
    page.keyboard.press("u")
    page.keyboard.press("Space")
    expect(page.locator("#dispatch-waive")).to_be_visible()
    page.keyboard.press("d")
    expect(page.locator("#notice")).to_contain_text("Dispatched short of")
    expect(page.locator("#live-queue")).to_contain_text("Short:")
    assert len(api(route)["owed"]) == 1

    page.keyboard.press("x")
    expect(page.locator("[name=items]")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("Waived:")
    assert api(route)["owed"] == []


def test_a_corrected_nature_and_place_bring_a_closer_unit(review, api):
    page, route = review("HOUSE")
    page.keyboard.press("t")
    expect(page.locator("[name=nature]")).to_be_focused()
    page.keyboard.type("TRASH\n")
    expect(page.locator("#notice")).to_contain_text("Now owed: ENG.")
    api(f"{route}dispatch/", waive=False)
    [far] = (each["unit"] for each in api(route)["units"])
    api("commands/", line=f"ACK {far}")

    api(f"{route}location/", **TEMPE)
    [offer] = api(route)["closer"]
    expect(page.locator("#closer")).to_contain_text(f"{offer['unit']} would arrive")
    page.wait_for_timeout(READING_MS)
    page.keyboard.press("b")
    expect(page.locator("#notice")).to_contain_text(f"{far} keeps responding")
    api("commands/", line=f"ACK {offer['unit']}")
    eventually(lambda: [each["unit"] for each in api(route)["units"]] == [offer["unit"]])

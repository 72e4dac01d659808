"""A click meant for a button that has just gone or moved does nothing, and says so."""

import pytest
from playwright.sync_api import expect

from tests.e2e.browsing import api_of, sign_in

CALL = {"nature": "ILL", "latitude": 33.546, "longitude": -112.117}  # By E30's station.

# The page's clock stands still, so that a click is at once however slow the machine. The sound
# check hears what the test tells it, so that a test can bring its banner up.
HELD = """
    window.moment = 0;
    performance.now = () => moment;
    window.speakers = [];
    window.AudioContext = class extends AudioContext {
        constructor() { super(); speakers.push(this); }
        get state() { return window.sound ?? "running"; }
    };
"""
BLOCK_SOUND = """
    window.sound = "suspended";
    for (const speaker of speakers) speaker.dispatchEvent(new Event("statechange"));
"""
PUSH_ROW = """(key, to) => {
    const from = key.getBoundingClientRect();
    const sheet = new CSSStyleSheet();
    sheet.insertRule(`.tro-unit { translate: ${to.x - from.x}px ${to.y - from.y}px }`);
    document.adoptedStyleSheets = [sheet];
}"""
END_SIGN_IN = """async () => {
    const form = document.querySelector("form.account");
    await fetch(form.action, { method: "POST", body: new FormData(form) });
}"""


@pytest.fixture(scope="module")
def desk(stack):
    return stack.add_user("aim-desk", "dispatcher")


@pytest.fixture
def api(stack, desk):
    return api_of(stack, desk)


@pytest.fixture
def responding(api):
    number = api("incidents/", **CALL)["number"]
    api(f"incidents/{number}/dispatch/", units=["E30"])
    api("units/E30/status/", status="responding")
    yield number
    api("units/E30/status/", status="in_quarters")


@pytest.fixture
def page(stack, browser, desk, responding):
    """The TRO's console, with the pointer on E30's ONS."""
    with browser.new_page(viewport={"width": 960, "height": 1000}) as page:
        sign_in(page, stack.url, desk)
        page.add_init_script(HELD)
        page.goto(f"{stack.url}/incidents/{responding}/")
        expect(page.locator(".tro-alerts")).to_be_in_viewport()
        page.get_by_label("E30 on scene").hover()
        yield page


def click_in_place(page):
    page.mouse.down()
    page.mouse.up()


def test_no_key_takes_the_place_of_one_that_has_gone(page, api):
    api("units/E30/status/", status="on_scene")
    expect(page.get_by_label("E30 on scene")).to_be_hidden()
    click_in_place(page)
    expect(page.locator("#notice")).to_contain_text("the buttons changed")
    assert api("units/E30/")["status"] == "on_scene"

    page.evaluate("moment = 1000")
    click_in_place(page)
    page.get_by_label("E30 transporting").click()
    expect(page.locator("#notice")).to_contain_text("E30 transporting")


def test_a_cleared_unit_leaves_a_gap_until_the_pointer_leaves_the_list(page, api, responding):
    api(f"incidents/{responding}/dispatch/", units=["E6"])
    for line in ("SECTO E30 NORTH", "SECTO E6 ROOF"):
        page.fill("#cad", line)
        page.press("#cad", "Enter")
        expect(page.locator(f"#sector-{line.split()[-1]}")).to_be_visible()
    below = page.get_by_label("E6 available on radio")

    def depth():
        return below.bounding_box()["y"] - page.locator(".tro-sectors").bounding_box()["y"]

    place = depth()
    page.get_by_label("E30 available on radio").click()
    expect(page.locator(".tro-gap")).to_have_text("E30 has left")
    page.evaluate("moment = 60_000")
    api("units/E6/status/", status="responding")
    expect(page.get_by_label("E6 responding")).to_be_hidden()
    assert depth() == place

    page.evaluate("moment = 120_000")
    page.mouse.move(0, 0)
    expect(page.locator(".tro-gap")).to_be_hidden()
    api("units/E6/status/", status="in_quarters")


def test_a_second_click_misses_a_unit_that_was_pushed_under_it(page, api, responding):
    api(f"incidents/{responding}/dispatch/", units=["E6"])
    key, other = (page.get_by_label(f"{unit} available on radio") for unit in ("E6", "E30"))
    key.hover()
    spot = key.bounding_box()
    click_in_place(page)
    expect(page.locator(".tro-gap")).to_be_visible()
    other.evaluate(PUSH_ROW, spot)
    page.evaluate("moment = 3000")
    click_in_place(page)
    expect(page.locator("#notice")).to_contain_text("the buttons changed")
    assert api("units/E30/")["status"] == "responding"
    api("units/E6/status/", status="in_quarters")


@pytest.mark.parametrize(
    ("banner", "cause"),
    [
        ("#muted", lambda page: page.evaluate(BLOCK_SOUND)),
        ("#stale", lambda page: page.evaluate(END_SIGN_IN)),
    ],
    ids=["sound blocked", "out of date"],
)
def test_a_banner_that_pushes_a_button_away_does_not_swallow_the_click(page, api, banner, cause):
    cause(page)
    expect(page.locator(banner)).to_be_visible()
    click_in_place(page)
    expect(page.locator("#notice")).to_contain_text("the buttons changed")
    assert api("units/E30/")["status"] == "responding"


def test_a_click_aimed_elsewhere_is_not_held_up(page):
    page.evaluate(BLOCK_SOUND)
    page.get_by_role("link", name="Reference").click()
    page.wait_for_url("**/reference/")
    expect(page.locator("#notice")).to_be_empty()

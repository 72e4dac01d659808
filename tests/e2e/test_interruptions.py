"""On a busy night the top alerts stay in view, and nothing typed is lost or left behind."""

import pytest
from playwright.sync_api import expect

from tests.e2e.browsing import api_of, sign_in

CALL = {"nature": "ILL", "address": "2400 E Indian School Rd"}
LONG = (
    "The caller now says that two people are still inside on the second floor, "
    "and that the side gate on Campbell Avenue is chained shut."
)
# Where each alert is. One is whole when nothing cuts it off or lies over its corners.
ALERTS = """() => [...document.querySelectorAll(".alert")].map((row) => {
    const { left, right, top, bottom } = row.getBoundingClientRect();
    const corners = [left + 6, right - 12].flatMap((x) => [[x, top + 1], [x, bottom - 2]]);
    if (corners.every((at) => row.contains(document.elementFromPoint(...at)))) return "whole";
    return top < row.parentElement.getBoundingClientRect().top ? "above" : "below";
})"""
UNCOVERED = """(control) => {
    const { left, bottom } = control.getBoundingClientRect();
    return document.elementFromPoint(left + 8, bottom - 2) === control;
}"""
STORED = "JSON.stringify([{...sessionStorage}, {...localStorage}])"


@pytest.fixture(scope="module")
def desk(stack):
    return stack.add_user("busy-desk", "dispatcher")


@pytest.fixture(scope="module")
def api(stack, desk):
    return api_of(stack, desk)


@pytest.fixture(scope="module")
def cad(api):
    return lambda line: api("commands/", line=line)


@pytest.fixture(scope="module")
def calls(api, cad):
    """Two working incidents."""
    numbers = []
    for unit in ("E30", "E25"):
        numbers.append(api("incidents/", **CALL)["number"])
        api(f"incidents/{numbers[-1]}/dispatch/", units=[unit])
        api(f"units/{unit}/status/", status="responding")
    yield numbers
    for unit in ("E30", "E25"):
        api(f"units/{unit}/status/", status="in_quarters")


@pytest.fixture
def page(stack, browser, desk, calls):
    with browser.new_context(viewport={"width": 1280, "height": 800}, base_url=stack.url) as tabs:
        page, errors = tabs.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        sign_in(page, stack.url, desk, f"/incidents/{calls[0]}/")
        yield page
        assert errors == []


@pytest.fixture
def mayday(page, cad, calls):
    cad(f"MAY #{calls[1]}")
    expect(page.locator(".emergency")).to_be_visible()
    yield
    page.goto("/tactical/")
    page.locator(".emergency button").click()
    expect(page.locator(".emergency")).to_be_hidden()


def expect_true_count(page):
    def words():
        places = page.evaluate(ALERTS)
        return ", ".join(f"{places.count(p)} more {p}" for p in ("above", "below") if p in places)

    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    expect(page.locator("#out-of-sight")).to_have_text(words())
    expect(page.locator("#out-of-sight")).to_be_visible(visible=bool(words()))
    return words()


def test_five_long_alerts_stay_whole_beside_every_form_under_a_mayday(page, api, calls, mayday):
    for _ in range(8):
        api(f"incidents/{calls[0]}/call/", text=LONG)
    expect(page.locator(".alert", has_text=LONG)).to_have_count(8)
    for button in page.locator(".tro-units [popovertarget]").all():
        page.keyboard.press(f"Alt+{button.get_attribute('data-key')}")
        sheet = page.locator(f"#{button.get_attribute('popovertarget')}")
        expect(sheet).to_be_visible()
        assert page.evaluate(ALERTS)[:5] == ["whole"] * 5
        assert sheet.bounding_box()["y"] >= page.locator(".tro").bounding_box()["y"] - 1
        page.keyboard.press("Escape")

    page.keyboard.press("s")
    for control in page.locator("#sheet-size-up :is(input, select, button):visible").all():
        expect(control).to_be_focused()
        assert control.evaluate(UNCOVERED)
        page.keyboard.press("Tab")


@pytest.mark.parametrize("address", ["/tactical/", "/queue/"])
def test_the_count_follows_updates_scrolling_and_resizing(page, api, cad, address):
    page.goto(address)
    page.set_viewport_size({"width": 1280, "height": 500})
    numbers = [api("incidents/", nature="ILL", address="Nowhere")["number"] for _ in range(8)]
    expect(page.locator(".alert.kind-no_location", has_text="Nowhere")).to_have_count(8)
    assert "below" in expect_true_count(page)
    page.locator("[data-alerts]").evaluate("(list) => list.scrollTo(0, list.scrollHeight)")
    assert expect_true_count(page).endswith("above")
    page.set_viewport_size({"width": 1280, "height": 9000})
    assert expect_true_count(page) == ""
    for number in numbers:
        cad(f"CLOSE #{number}")


def test_drafts_wait_on_their_own_incident_until_they_are_accepted(page, calls, mayday):
    first, second = (f"/incidents/{number}/" for number in calls)
    page.fill("#cad", "NOSUCH word")
    page.press("#cad", "Enter")
    expect(page.locator("#notice")).to_contain_text("Refused")
    page.fill("#note", "dog in")
    page.keyboard.press("Alt+s")
    page.fill("#size-up-occupancy", "school")
    page.select_option("#size-up-size", "large")
    typed = {"#cad": "NOSUCH word", "#note": "dog in"}
    typed |= {"#size-up-occupancy": "school", "#size-up-size": "large"}

    page.locator(".emergency a").click()
    page.wait_for_url(f"**{second}")
    for field in typed:
        expect(page.locator(field)).to_have_value("")
    page.goto(first)
    for field, value in typed.items():
        expect(page.locator(field)).to_have_value(value)

    page.keyboard.type("t yard\n")
    expect(page.locator(".tro-history")).to_contain_text("dog in yard")
    expect(page.locator("#note")).to_have_value("")
    page.reload()
    expect(page.locator("#size-up-occupancy")).to_have_value("school")
    expect(page.locator("#note")).to_have_value("")


def test_a_form_of_its_own_is_kept_when_refused_and_dropped_when_accepted(page, calls):
    address = f"/incidents/{calls[1]}/call/"
    page.goto(address)
    page.fill("main [name=callback]", "602 555 0100")
    page.fill("main [name=text]", " ")
    page.click("main button.primary")
    expect(page.locator(".errorlist")).to_be_visible()
    page.fill("main [name=text]", "Gate code 4411")
    page.goto(address)
    expect(page.locator("main [name=callback]")).to_have_value("602 555 0100")
    page.click("main button.primary")
    expect(page.locator("#notice")).to_contain_text("Call added")
    page.goto(address)
    expect(page.locator("main [name=text]")).to_have_value("")


def test_a_half_typed_call_comes_back_with_its_clock_and_can_be_discarded(page):
    with page.expect_navigation():
        page.keyboard.press("n")
    page.fill("[name=comments]", "Fell off a ladder")
    began, address = page.input_value("[name=began_at]"), page.url
    page.goto("/tactical/")
    page.goto(address)
    expect(page.locator("[name=comments]")).to_have_value("Fell off a ladder")
    expect(page.locator("[name=began_at]")).to_have_value(began)
    with page.expect_navigation():
        page.keyboard.press("Alt+z")
    expect(page.locator("[name=comments]")).to_have_value("")


def test_an_entered_call_leaves_no_draft(page, cad):
    with page.expect_navigation():
        page.keyboard.press("n")
    for name, value in CALL.items():
        page.fill(f"[name={name}]", value)
    assert CALL["address"] in page.evaluate(STORED)
    with page.expect_navigation():
        page.press("[name=comments]", "Enter")
    assert CALL["address"] not in page.evaluate(STORED)
    cad(f"CLOSE #{page.input_value('.cad [name=selected]')}")


@pytest.mark.parametrize("ending", ["signing out", "expiry", "signing in again"])
def test_nothing_typed_outlasts_the_sign_in(stack, page, desk, calls, ending):
    address = f"/incidents/{calls[0]}/"
    page.fill("#cad", "NOSUCH Jane Doe")
    page.press("#cad", "Enter")
    expect(page.locator("#notice")).to_contain_text("Refused")
    page.fill("#note", "Jane Doe")
    assert page.evaluate(STORED).count("Jane Doe") == 3

    if ending == "signing out":
        page.get_by_role("button", name="Sign out").click()
    elif ending == "expiry":
        page.context.clear_cookies(name="sessionid")
        page.reload()
    if ending != "signing in again":
        page.wait_for_url("**/login/**")
        assert "Jane Doe" not in page.evaluate(STORED)
    sign_in(page.context.new_page(), stack.url, desk)
    page.goto(address)
    page.press("#cad", "ArrowUp")
    expect(page.locator("#cad")).to_have_value("")
    expect(page.locator("#note")).to_have_value("")
    assert "Jane Doe" not in page.evaluate(STORED)

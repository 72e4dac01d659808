"""Four positions work a fire from entry to close: the two desks by keyboard, none by reloading."""

import re

import pytest
from playwright.sync_api import expect

from tests.e2e.pictures import picture

# Far from downtown: once used, these terminals would raise alerts in the other tests' calls.
STATION, ENGINE, PLACE = "43", "E43", "House in Ahwatukee"
DESK, TABLET = {"width": 1440, "height": 900}, {"width": 820, "height": 1100}


@pytest.fixture
def seat(stack, browser):
    """`seat("tro", DESK)` is a browser of its own, signed in to a new account."""
    contexts, faults = [], []

    def sign_in(role, viewport, **post):
        account = stack.add_user(f"fire-{role}", role, **post)
        contexts.append(browser.new_context(base_url=stack.url, viewport=viewport))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto("/")
        expect(page.get_by_label("Username")).to_be_focused()
        fill_in(page, f"{account.name}\t{account.password}\n")
        expect(page.get_by_role("button", name="Sign out")).to_be_visible()
        page.wait_for_load_state()
        return page

    yield sign_in
    for context in contexts:
        context.close()
    assert faults == []


def sees(page, where, words):
    expect(page.locator(where)).to_contain_text(words)


def fill_in(page, text):
    """Playwright would type a tab as a character."""
    first, *others = text.split("\t")
    page.keyboard.type(first)
    for field in others:
        page.keyboard.press("Tab")
        page.keyboard.type(field)


def go(page, key):
    with page.expect_navigation():
        page.keyboard.press(key)


def do(page, key, typed, answer):
    page.keyboard.press(key)
    fill_in(page, f"{typed}\n")
    sees(page, "#notice", answer)
    page.keyboard.press("Escape")


def take_a_call(dispatcher, comments):
    go(dispatcher, "n")
    expect(dispatcher.get_by_label("Nature", exact=True)).to_be_focused()
    dispatcher.keyboard.type("HOUSE")
    expect(dispatcher.get_by_role("option", name="House fire").first).to_be_visible()
    fill_in(dispatcher, f"\t{PLACE}\t{comments}")
    sees(dispatcher, "#outlook", "Closest now")


def enter_and_dispatch(dispatcher):
    """Returns the incident's number, and the units sent."""
    take_a_call(dispatcher, "Smoke from the attic")
    picture(dispatcher, "fire-call")
    go(dispatcher, "Enter")
    sees(dispatcher, "#live-recommendation", "Recommended at")
    units = [box.get_attribute("value") for box in dispatcher.locator(".picks :checked").all()]
    number = dispatcher.locator("#selected").get_attribute("data-number")
    dispatcher.wait_for_timeout(1100)  # `d` is refused until there has been time to read.
    dispatcher.keyboard.press("d")
    sees(dispatcher, "#live-script", "House fire")
    picture(dispatcher, "fire-dispatched")
    return number, units


def select(tro, number):
    row = tro.locator(f"#watched-{number}")
    expect(row).to_be_visible()
    for _ in range(row.evaluate("row => [...row.parentNode.children].indexOf(row)") + 1):
        tro.keyboard.press("j")
    go(tro, "Enter")
    sees(tro, "#live-scene", number)


def turn_out(station, unit, tro):
    sees(station, ".call", "House fire")
    sees(unit, ".call", "Smoke from the attic")
    picture(station, "fire-station")
    station.get_by_role("button", name=f"Acknowledge for {ENGINE}").click()
    sees(unit, "#own-status", "Responding")
    unit.get_by_role("button", name=f"{ENGINE} on scene").click()
    expect(tro.locator(".tro-unit", has_text=ENGINE).locator(".chip")).to_have_text("On scene")


def work_the_fire(tro, unit):
    do(tro, "a", f"{ENGINE}\tDesert", "Desert Command")
    do(tro, "m", "working fire", "Status: Working fire")
    do(tro, "m", "PAC", "Primary all clear")
    sees(unit, ".call", f"Desert ({ENGINE})")
    sees(unit, "#updates", "Primary all clear")
    picture(unit, "fire-unit")


def pass_on_a_later_call(dispatcher, tro):
    take_a_call(dispatcher, "A dog is in the garage")
    sees(dispatcher, "#outlook", "This may be a call already open")
    go(dispatcher, "Alt+m")
    prompt = tro.locator(".alert.kind-update")
    expect(prompt.locator("[data-key=c]")).to_be_visible()
    picture(tro, "fire-alert")
    tro.wait_for_timeout(800)  # `c` is ignored until there has been time to read.
    tro.keyboard.press("c")
    expect(prompt).to_have_count(0)


def hear_a_mayday(tro, dispatcher):
    dispatcher.keyboard.type("/NOTE gas company is")
    do(tro, "/", "MAY", "Mayday")
    sees(dispatcher, ".emergency", re.compile("mayday", re.IGNORECASE))
    dispatcher.keyboard.type(" on its way")
    expect(dispatcher.locator("#cad")).to_have_value("NOTE gas company is on its way")
    picture(dispatcher, "fire-mayday")
    expect(tro.locator(".emergency")).to_be_visible()
    picture(tro, "fire-mayday-tro")
    tro.keyboard.press("Control+Shift+Enter")
    expect(dispatcher.locator(".emergency")).to_have_count(0)
    dispatcher.keyboard.press("Enter")
    sees(tro, "#live-latest", "gas company is on its way")


def test_a_fire_from_entry_to_close(seat):
    dispatcher, tro = seat("dispatcher", DESK), seat("tro", DESK)
    unit, station = seat("unit", TABLET, unit=ENGINE), seat("station", DESK, station=STATION)

    number, units = enter_and_dispatch(dispatcher)
    assert ENGINE in units
    select(tro, number)
    loads = []
    for page in (tro, unit, station):
        page.on("load", lambda page: loads.append(page.url))
    do(tro, "/", "ACK " + " ".join(each for each in units if each != ENGINE), "responding")
    turn_out(station, unit, tro)
    work_the_fire(tro, unit)
    pass_on_a_later_call(dispatcher, tro)
    dispatcher.on("load", lambda page: loads.append(page.url))
    hear_a_mayday(tro, dispatcher)

    do(tro, "x", "Fire out", "Fire out")
    sees(tro, ".tro-clock", "Closed")
    expect(dispatcher.locator(".alert", has_text=number)).to_have_count(0)
    sees(unit, "#no-call", "Not on an incident")
    sees(station, "#no-call", "No dispatch")
    do(tro, "/", f"AIQ {' '.join(units)}", ENGINE)
    picture(tro, "fire-closed")
    assert loads == []

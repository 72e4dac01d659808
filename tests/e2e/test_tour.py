"""A newcomer's tour of `up --demo`: an edited plan, and the timers that cover a silent unit."""

import re

import pytest
from playwright.sync_api import expect

from tests.e2e.pictures import picture
from tests.e2e.stack import Stack

SHORT_TIMERS = {
    "ack_seconds": 6,
    "cover_seconds": 10,
    "no_contact_seconds": 14,
    "elapsed_first_seconds": 3,
    "elapsed_every_seconds": 3,
}


@pytest.fixture(scope="module")
def center(tmp_path_factory):
    """A center of its own, since the tour edits a plan and the timers."""
    with Stack(tmp_path_factory.mktemp("tour") / "demo data").start("--demo") as stack:
        yield stack


@pytest.fixture
def seat(center, browser):
    """`seat("tro")` is a browser of its own, signed in with the password that `up` printed."""
    contexts, faults = [], []

    def sign_in(role):
        context = browser.new_context(base_url=center.url, viewport={"width": 1440, "height": 900})
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.goto("/")
        page.get_by_label("Username").fill(f"demo-{role}")
        page.get_by_label("Password").fill(center.demo_passwords()[f"demo-{role}"])
        picture(page, "login")
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("button", name="Sign out")).to_be_visible()
        return page

    yield sign_in
    for context in contexts:
        context.close()
    assert faults == []


def cad(page, line, answer):
    page.get_by_label("CAD").fill(line)
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text(answer)


def press(page, button, answer):
    page.get_by_role("button", name=button).first.click()
    expect(page.locator("#notice")).to_contain_text(answer)


def save(page):
    page.locator("[name=_save]").first.click()
    expect(page.get_by_text("was changed successfully")).to_be_visible()


def edit_the_plan(admin):
    picture(admin, "start")
    admin.goto("/rspreq/?nature=HOUSE&jurisdiction=PHX")
    admin.get_by_role("link", name="Open this plan").click()
    admin.wait_for_url("**/change/")
    plan = admin.url
    admin.locator("[name=requirements]").fill("3 ENG, LAD, 2 BC, RES within 4 mi, U")
    admin.locator("[name=reason]").fill("Air bottles on every house fire")
    save(admin)
    admin.goto(plan.replace("/change/", "/history/"))
    for words in ("demo-admin", "Air bottles on every house fire", "RES within 4 mi, U"):
        expect(admin.locator("#content")).to_contain_text(words)


def shorten_the_timers(admin):
    admin.goto("/admin/region/jurisdiction/?q=PHX")
    admin.locator("#result_list").get_by_role("link", name="PHX").first.click()
    for name, seconds in SHORT_TIMERS.items():
        admin.locator(f"[name={name}]").fill(str(seconds))
    save(admin)


def ask_rspreq(dispatcher):
    cad(dispatcher, "RSPREQ STR1A, PHX", "own plan of PHX")
    dispatcher.goto("/rspreq/?nature=STR1&jurisdiction=PHX")
    dispatcher.get_by_role("link", name="STR1A").click()
    expect(dispatcher.locator("#answer")).to_contain_text("engines")
    picture(dispatcher, "rspreq")


def enter_a_house_fire(dispatcher):
    """Returns the recommended units."""
    dispatcher.get_by_role("link", name="New call").click()
    dispatcher.get_by_label("Nature", exact=True).fill("HOUSE")
    expect(dispatcher.locator("[name=began_at]")).not_to_have_value("")
    dispatcher.get_by_label("Address or place").fill("House in Willo")
    dispatcher.get_by_label("Callback").fill("602-555-0142")
    dispatcher.get_by_label("Comments").fill("Smoke from the attic. Everyone is out.")
    picture(dispatcher, "call")
    dispatcher.get_by_role("button", name="Enter call").click()
    expect(dispatcher.locator("#live-recommendation")).to_contain_text("by the worker")
    picture(dispatcher, "review")
    expect(dispatcher.get_by_role("cell", name="U", exact=True)).to_be_visible()
    return [box.get_attribute("value") for box in dispatcher.locator(".picks :checked").all()]


def see_the_silent_unit_covered(tro, silent):
    history = tro.locator("#live-latest")
    expect(history).to_contain_text(f"{silent} has not acknowledged")
    expect(history).to_contain_text(re.compile(rf"{silent} is still silent\. \S+ sent to cover"))
    cover = re.search(r"(\S+) sent to cover", history.inner_text())[1]
    press(tro, f"{cover} responding", f"{cover} responding")
    expect(tro.locator("#live-alerts")).to_contain_text(f"No contact with {silent}")
    expect(tro.locator("#live-units").get_by_role("link", name=silent, exact=True)).to_have_count(0)


def hear_the_elapsed_time(tro, first_in):
    cad(tro, f"ONS {first_in}", f"{first_in} on scene")
    cad(tro, "WF", "Status: Working fire")
    notices = tro.locator(".alert.kind-elapsed")
    expect(notices.first).to_be_visible()
    notices.first.get_by_role("button", name="Confirm").click()
    expect(tro.locator("#notice")).to_contain_text("Passed to Command")
    press(tro, "UC Under control", "Elapsed-time notices stopped")
    expect(notices).to_have_count(0)


def test_a_house_fire_from_its_plan_to_its_history(seat):
    admin = seat("admin")
    edit_the_plan(admin)
    shorten_the_timers(admin)
    admin.close()

    dispatcher, tro = seat("dispatcher"), seat("tro")
    ask_rspreq(dispatcher)
    *answering, silent = enter_a_house_fire(dispatcher)
    press(dispatcher, "Dispatch", silent)
    cad(tro, f"ACK {' '.join(answering)}", f"{answering[-1]} responding")
    expect(dispatcher.locator(".voice").first).to_contain_text("House fire")
    tro.get_by_role("link", name="House fire").first.click()

    see_the_silent_unit_covered(tro, silent)
    hear_the_elapsed_time(tro, answering[0])
    dispatcher.get_by_role("link", name="Channel 1").click()
    expect(dispatcher.locator("#live-board .unavailable")).to_contain_text(silent)
    picture(dispatcher, "queue")

    tro.get_by_role("link", name="History", exact=True).click()
    expect(tro.get_by_role("row", name=silent).first).to_contain_text("Never answered")
    story = (
        *("Entered: HOUSE", "Recommended", "has not acknowledged", "sent to cover", "No contact"),
        *("Working fire", "Passed to Command", "Under control"),
    )
    expect(tro.locator(".entries")).to_contain_text(re.compile(".*".join(story), re.DOTALL))
    picture(tro, "history")

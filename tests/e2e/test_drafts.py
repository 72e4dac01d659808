"""A planner's change to a run card, in a browser: draft, preview, publish, roll back."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

# Names a folder to keep a picture of each page in.
SCREENSHOTS = os.environ.get("TOUR_SCREENSHOTS")
DRAFTED = "5 ENG, 2 LAD, BC"
RSPREQ = "/rspreq/?nature=HOUSE&jurisdiction=PHX"


@pytest.fixture
def planner(stack, browser):
    faults = []
    expect.set_options(timeout=60_000)
    context = browser.new_context(base_url=stack.url, viewport={"width": 1440, "height": 900})
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.goto("/")
    page.get_by_label("Username").fill("demo-planner")
    page.get_by_label("Password").fill(stack.demo_passwords()["demo-planner"])
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("button", name="Sign in")).to_have_count(0)
    yield page
    context.close()
    assert faults == []


def picture(page, name):
    if SCREENSHOTS:
        page.screenshot(path=Path(SCREENSHOTS) / f"draft-{name}.png", full_page=True)


def in_force(page):
    tab = page.context.new_page()
    tab.goto(RSPREQ)
    answer = tab.locator("#answer").inner_text()
    tab.close()
    return answer


def press(page, button, status):
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.locator("#draft-status")).to_have_text(status)


def test_a_planner_drafts_previews_publishes_and_rolls_back(planner):
    page = planner
    page.goto(RSPREQ)
    page.get_by_role("link", name="Open this plan").click()
    page.wait_for_url("**/change/")
    plan, requirements = page.url, page.locator("[name=requirements]")
    today = requirements.input_value()
    requirements.fill(DRAFTED)
    page.locator("[name=reason]").fill("Lightweight trusses")
    page.get_by_label("Name of the new draft").fill("Heavier house fires")
    picture(page, "form")
    press(page, "Save to draft", "Open")
    draft = page.url
    expect(page.locator(".changes")).to_contain_text(DRAFTED)
    picture(page, "open")
    assert DRAFTED not in in_force(page)

    page.get_by_role("link", name="HOUSE in PHX", exact=True).click()
    expect(requirements).to_have_value(DRAFTED)
    expect(page.locator(".read-back")).to_contain_text("5 engines")
    picture(page, "reopened")
    page.locator("#shared-type").click()
    page.wait_for_url("**/responsetype/*/change/?draft=*")

    page.goto(draft)
    page.get_by_role("link", name="Preview on past calls").click()
    page.get_by_role("button", name="Run preview").click()
    expect(page.locator("#preview-result")).to_contain_text("run by demo-planner")
    page.get_by_role("link", name="Back to the draft").click()

    page.wait_for_url(draft)
    press(page, "Publish now", "Published")
    try:
        assert DRAFTED in in_force(page)
        picture(page, "published")
    finally:
        press(page, "Roll back", "Rolled back")
    page.goto(plan)
    expect(requirements).to_have_value(today)
    page.goto(plan.replace("/change/", "/history/"))
    for words in ('Draft "Heavier house fires"', "Lightweight trusses", "Rollback of draft"):
        expect(page.locator("#content")).to_contain_text(words)

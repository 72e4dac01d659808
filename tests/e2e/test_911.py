"""A 911 call arrives, is taken by one key, and is placed better, in Chromium."""

import re

from playwright.sync_api import expect

from tests.e2e.browsing import api_of, sign_in

TOWER = {"latitude": 33.45, "longitude": -112.07, "radius_meters": 1800, "method": "Cell"}
GPS = {"latitude": 33.455, "longitude": -112.065, "radius_meters": 15, "method": "GPS"}


def test_taking_a_call_and_its_better_fix_wipes_nothing_typed(stack, browser):
    desk = stack.add_user("911-desk", "dispatcher")
    api = api_of(stack, desk)
    with browser.new_context() as context:
        errors = []
        context.on("weberror", lambda error: errors.append(error.error))
        first = context.new_page()
        sign_in(first, stack.url, desk)
        first.goto(f"{stack.url}/call/")
        first.fill("[name=comments]", "Half typed")
        api("offered-calls/", call_id="e2e", callback="602-555-0142", **TOWER)
        expect(first.locator(".ringing")).to_contain_text("Tower only")
        with context.expect_page() as opened:
            first.keyboard.press("Alt+i")
        page = opened.value
        expect(page.locator("[name=callback]")).to_have_value("602-555-0142")
        expect(page.locator(".map-uncertainty")).to_be_visible()
        expect(first.locator(".ringing")).to_have_count(0)
        expect(first.locator("[name=comments]")).to_have_value("Half typed")

        page.fill("[name=nature]", "HOUSE")
        page.fill("[name=address]", "Behind the old barn")
        page.focus("[name=comments]")
        api("offered-calls/", call_id="e2e", **GPS)
        expect(page.locator("#better-fix")).to_be_visible()
        expect(page.locator("[name=latitude]")).to_have_value("33.45")
        page.keyboard.press("Alt+b")
        expect(page.locator("[name=latitude]")).to_have_value("33.455")
        expect(page.locator("[name=address]")).to_have_value("Behind the old barn")
        page.keyboard.press("Enter")
        expect(page).to_have_url(re.compile("/review/|/queue/"))

        number = api("offered-calls/", call_id="e2e", **GPS | {"latitude": 33.46})["incident"]
        expect(page.locator(".accept-fix")).to_be_visible()
        page.keyboard.press("Alt+b")
        expect(page.locator("#notice")).to_contain_text("Location is now Behind the old barn")
        incident = api(f"incidents/{number}/")
        assert incident["latitude"] == 33.46
        if units := incident["units"]:
            api("commands/", line=f"AIQ {' '.join(each['unit'] for each in units)}")
        if not api(f"incidents/{number}/")["closed_at"]:
            api("commands/", line=f"CLOSE #{number} Test")
        assert not errors

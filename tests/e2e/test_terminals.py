"""A dispatch reaches a unit's terminal and a station's, in browsers of their own."""

from playwright.sync_api import expect

from tests.e2e.browsing import api_of, sign_in
from tests.e2e.stack import eventually

# Far from downtown: once used, these terminals would raise alerts in the other tests' calls.
HERE = {"latitude": 33.798, "longitude": -112.120}


def terminal(browser, stack, account, **options):
    page = browser.new_context(**options).new_page()
    page.add_init_script("window.said = []; speechSynthesis.speak = ({text}) => said.push(text)")
    sign_in(page, stack.url, account, to="/terminal/")
    return page


def test_terminals_confirm_speak_and_acknowledge(browser, stack):
    api = api_of(stack, stack.add_user("terminals-desk", "dispatcher"))
    crew = stack.add_user("e56", "unit", unit="E56")
    house = stack.add_user("station56", "station", station="56")

    unit = terminal(browser, stack, crew, permissions=["geolocation"], geolocation=HERE)
    station = terminal(browser, stack, house)
    number = api("incidents/", nature="HOUSE", address="1 W DESERT RD", **HERE)["number"]

    def receipts():
        entries = api(f"incidents/{number}/history/")["results"]
        return {entry["code"] for entry in entries if entry["kind"] == "receipt"}

    try:
        api("commands/", line=f"DISP #{number} E56")
        eventually(lambda: receipts() == {"unit", "station"})
        eventually(lambda: "Engine 56, channel" in station.evaluate("said.join()"))
        station.get_by_role("button", name="Acknowledge for E56").click()
        expect(unit.locator("#own-status")).to_contain_text("Responding")
        assert api("units/E56/")["latitude"] == HERE["latitude"]
    finally:
        unit.context.close()
        station.context.close()
        api("commands/", line=f"CLOSE #{number}")
        api("commands/", line="AIQ E56")

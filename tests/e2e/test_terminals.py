"""A dispatch reaches a unit's terminal and a station's, in browsers of their own."""

from datetime import UTC, datetime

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


def test_a_phone_that_is_cut_off_loses_no_press_and_shows_an_update(browser, stack):
    api = api_of(stack, stack.add_user("phone-desk", "dispatcher"))
    crew = stack.add_user("e57", "unit", unit="E57")
    phone = terminal(browser, stack, crew, viewport={"width": 390, "height": 664})
    number = api("incidents/", nature="TREE", address="9 W DESERT RD", **HERE)["number"]
    try:
        api("commands/", line=f"DISP #{number} E57")
        expect(phone.locator(".call")).to_be_visible()
        api("commands/", line=f"ADD #{number} man with a knife in the lobby")
        expect(phone.locator("#unread")).to_be_in_viewport(ratio=1)
        phone.get_by_role("button", name="Acknowledge").click()
        expect(phone.locator("#unread")).to_be_hidden()

        phone.context.set_offline(True)
        for status in ("responding", "on scene", "transporting"):
            phone.get_by_role("button", name=f"E57 {status}").click()
            phone.wait_for_timeout(1100)
        expect(phone.locator("#presses")).to_contain_text("ACK, ONS, TRN")
        phone.wait_for_timeout(2000)
        reconnected = datetime.now(UTC)
        phone.context.set_offline(False)
        expect(phone.locator("#presses")).to_be_hidden()
        eventually(lambda: api("units/E57/")["status"] == "transporting")

        entries = api(f"incidents/{number}/history/")["results"]
        pressed = [entry for entry in entries if entry["kind"] == "unit_status"]
        assert [entry["code"] for entry in pressed] == ["responding", "on_scene", "transporting"]
        assert all(datetime.fromisoformat(entry["at"]) < reconnected for entry in pressed)
    finally:
        phone.context.close()
        api("commands/", line=f"CLOSE #{number}")
        api("commands/", line="AIQ E57")

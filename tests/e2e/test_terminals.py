"""A dispatch reaches a unit's terminal and a station's, in browsers of their own."""

from playwright.sync_api import expect

from tests.e2e.stack import eventually

HERE = {"latitude": 33.4511, "longitude": -112.0711}
PATIENCE = {"timeout": 20_000}


def terminal(browser, stack, name, **options):
    page = browser.new_context(**options).new_page()
    page.add_init_script("window.said = []; speechSynthesis.speak = ({text}) => said.push(text)")
    page.goto(f"{stack.url}/login/?next=/terminal/")
    page.fill("[name=username]", name)
    page.fill("[name=password]", stack.demo_passwords()[name])
    page.press("[name=password]", "Enter")
    page.wait_for_url(f"{stack.url}/terminal/")
    page.click("main h1")  # Lets the page make sound.
    return page


def test_terminals_confirm_speak_and_acknowledge(browser, stack):
    token = stack.add_user("terminals-desk", "dispatcher").token

    def api(route, **body):
        answer = stack.api("POST" if body else "GET", route, token, json=body or None)
        assert answer.ok, answer.text
        return answer.json()

    unit = terminal(browser, stack, "demo-unit", permissions=["geolocation"], geolocation=HERE)
    station = terminal(browser, stack, "demo-station")
    number = api("incidents/", nature="HOUSE", address="1 W ADAMS ST", **HERE)["number"]

    def receipts():
        entries = api(f"incidents/{number}/history/")["results"]
        return {entry["code"] for entry in entries if entry["kind"] == "receipt"}

    try:
        api("commands/", line=f"DISP #{number} E1")
        eventually(lambda: receipts() == {"unit", "station"})
        eventually(lambda: "Engine 1, channel" in station.evaluate("said.join()"))
        station.get_by_role("button", name="Acknowledge for E1").click()
        expect(unit.locator("#own-status")).to_contain_text("Responding", **PATIENCE)
        assert api("units/E1/")["latitude"] == HERE["latitude"]
    finally:
        unit.context.close()
        station.context.close()
        api("commands/", line=f"CLOSE #{number}")
        api("commands/", line="AIQ E1")

from playwright.sync_api import expect

from tests.e2e.browsing import sign_in

ADDRESS = "<b>12</b> O'Neil & Sons' yard"


def test_a_call_appears_on_an_open_map_with_its_address_as_text(stack, browser):
    account = stack.add_user("map-reader", "supervisor")
    with browser.new_context(base_url=stack.url) as context:
        page = context.new_page()
        sign_in(page, stack.url, account, to="/map/")
        expect(page.locator("#map")).to_contain_text("Illustrative: schematic boundaries and roads")

        call = {"nature": "SNAKE", "address": ADDRESS, "latitude": 33.416, "longitude": -111.93}
        number = stack.api("POST", "incidents/", account.token, json=call).json()["number"]
        page.locator(f'[data-map-show][data-number="{number}"]').click()
        expect(page.locator(".map-street-name", has_text="Apache Blvd").first).to_be_visible()
        page.locator(".map-incident.chosen").hover()
        expect(page.locator(".leaflet-tooltip", has_text=number)).to_contain_text(ADDRESS)

        stack.api("POST", "commands/", account.token, json={"line": f"CLOSE #{number}"})
        expect(page.locator(".map-incident.chosen")).to_have_count(0)

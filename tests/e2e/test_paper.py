"""The log sheet on the screen takes more rows than the printed one."""

from playwright.sync_api import expect

from tests.e2e.browsing import sign_in


def test_the_sheet_grows_and_a_refusal_keeps_its_rows(stack, browser):
    with browser.new_page() as page:
        sign_in(page, stack.url, stack.add_user("paper-desk", "dispatcher"), "/paper-call/")
        head = {"date": "2026-06-01", "received": "9:00", "address": "Elm", "nature": "HOUSE"}
        for name, typed in head.items():
            page.fill(f"[name={name}]", typed)
        for row in range(10, 13):
            page.fill(f"[name=report-{row}-text]", f"Report {row}")
        page.get_by_role("button", name="Enter the call").click()
        expect(page.locator("table.report .errorlist")).to_have_count(3)
        expect(page.locator("[name=report-12-text]")).to_have_value("Report 12")
        expect(page.locator("table.report tbody tr")).to_have_count(14)

"""Pages keep themselves current, and say so when they cannot."""

import pytest
from playwright.sync_api import expect

from tests.e2e.browsing import sign_in

CALL = {"nature": "ILL", "latitude": 33.45, "longitude": -112.07}


@pytest.fixture(scope="module")
def desk(stack):
    return stack.add_user("live-desk", "dispatcher")


def enter_and_close(stack, desk):
    number = stack.api("POST", "incidents/", desk.token, json=CALL).json()["number"]
    stack.api("POST", f"incidents/{number}/close/", desk.token, json={"disposition": "Test"})
    return number


def test_twelve_tabs_share_a_stream_and_keep_what_is_typed(stack, browser, desk):
    with browser.new_context() as context:
        tabs = [context.new_page() for _ in range(12)]
        sign_in(tabs[0], stack.url, desk)
        for tab in tabs[1:]:
            tab.goto(f"{stack.url}/incidents/")
        tabs[-1].locator("#cad").press_sequentially("HEL")
        number = enter_and_close(stack, desk)
        for tab in tabs:
            expect(tab.locator("main")).to_contain_text(number)
        expect(tabs[-1].locator("#cad")).to_be_focused()
        expect(tabs[-1].locator("#cad")).to_have_value("HEL")


def test_an_ended_sign_in_loses_no_text_and_the_page_catches_up(stack, browser, desk):
    with browser.new_context() as context:
        page, other = context.new_page(), context.new_page()
        sign_in(page, stack.url, desk)
        page.fill("#cad", "HELP")
        other.goto(f"{stack.url}/incidents/")
        other.get_by_role("button", name="Sign out").click()
        expect(page.get_by_text("Your sign-in has ended.")).to_be_visible()
        page.press("#cad", "Enter")
        expect(page.locator("#notice")).to_contain_text("Not sent")
        missed = enter_and_close(stack, desk)

        sign_in(other, stack.url, desk)
        expect(page.locator("#stale")).to_be_hidden()
        expect(page.locator("main")).to_contain_text(missed)
        expect(page.locator("#cad")).to_have_value("HELP")
        with page.expect_response("**/command/") as answer:
            page.press("#cad", "Enter")
        assert answer.value.status == 200


def test_morphing_moves_rows_around_the_one_in_use(stack, browser):
    script = """async () => {
        const { morph } = await import("/static/console/morph.js");
        const list = (ids) => Object.assign(document.createElement("div"), {
            innerHTML: [...ids].map((id) => `<p id="row-${id}"><input id="${id}"></p>`).join("") });
        const shown = document.body.appendChild(list("abc"));
        const field = document.getElementById("b");
        field.focus();
        field.value = "typed";
        return ["cba", "bdca", "acdb", "b"].map((ids) => {
            morph(shown, list(ids));
            const order = [...shown.querySelectorAll("input")].map((each) => each.id).join("");
            return order === ids && document.activeElement.value;
        });
    }"""
    with browser.new_page() as page:
        page.goto(f"{stack.url}/login/")
        assert page.evaluate(script) == ["typed"] * 4

"""What holds on every page: accessible in both themes, self-contained, usable without script."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.e2e.stack import eventually

CONSOLES = (
    *("/queue/", "/call/", "/tactical/", "/incidents/", "/center/", "/command/", "/reference/"),
    *("/rspreq/?nature=HOUSE&jurisdiction=PHX", "/units/E1/", "/units/E1/status/", "/login/"),
    "/map/",
    "/incidents/?q=fire&list=overrides",
    *("/reports/", "/reports/workload/", "/reports/records/"),
)
OF_AN_INCIDENT = ("", "review/", "history/", "note/")
ADMIN = (
    *("/admin/", "/admin/audit/", "/admin/plans/plan/matrix/?q=HOUSE"),
    *("/admin/plans/plan/?q=HOUSE", "/admin/plans/plan/add/", "/admin/drafts/draft/"),
)
OTHER_SEATS = {
    "admin": ("/", "/access-log/", *ADMIN),
    "unit": ("/terminal/",),
    "station": ("/terminal/",),
}
# A theme changes only colours, so the second needs only the rules about them.
RULES = {"dark": {}, "light": {"runOnly": ["color-contrast", "link-in-text-block"]}}
SHOW_THEME = """theme => {
    document.documentElement.dataset.theme = theme;
    document.documentElement.classList.toggle("dark", theme === "dark");
    for (const each of document.getAnimations()) each.cancel();
}"""


@pytest.fixture
def seat(stack, browser):
    contexts, requested = [], []

    def sign_in(role, **options):
        context = browser.new_context(
            base_url=stack.url, viewport={"width": 1280, "height": 800}, **options
        )
        contexts.append(context)
        context.on("request", lambda request: requested.append(request.url))
        page = context.new_page()
        page.goto("/login/?next=/command/")
        page.get_by_label("Username").fill(f"demo-{role}")
        page.get_by_label("Password").fill(stack.demo_passwords()[f"demo-{role}"])
        page.get_by_role("button", name="Sign in").click()
        expect(page.locator("#cad")).to_be_visible()
        return page

    yield sign_in
    for context in contexts:
        context.close()
    assert [url for url in requested if not url.startswith(f"{stack.url}/")] == []


def cad(page, line, answer):
    page.locator("#cad").fill(line)
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text(answer)


def findings(page, path):
    assert page.goto(path).ok, path
    expect(page.locator("html.dark, html[data-theme=dark]")).to_be_visible()
    found = []
    for theme, rules in RULES.items():
        page.evaluate(SHOW_THEME, theme)
        result = Axe().run(page, options={"resultTypes": ["violations"], **rules})
        found += [
            f"{path} {theme} {violation['id']}: {node['html'][:200]}"
            for violation in result.response["violations"]
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"][:3]
        ]
    page.evaluate(SHOW_THEME, "dark")
    return found


def work_a_call_without_javascript(page):
    page.goto("/call/")
    page.locator("[name=nature]").fill("HOUSE")
    page.locator("[name=address]").fill("House in Willo")
    page.get_by_role("button", name="Enter call").click()
    page.wait_for_url("**/review/")
    incident = re.search(r"/incidents/[^/]+/", page.url)[0]
    send = page.get_by_role("button", name=re.compile("^Dispatch")).first
    eventually(lambda: page.reload() and page.locator("[name=units]:checked").count())
    send.click()
    expect(page.locator("#notice")).to_contain_text("ispatched")
    page.goto(incident)
    page.get_by_role("button", name="Working fire").first.click()
    expect(page.locator("#notice")).to_contain_text("Working fire")
    cad(page, "PAC", "Primary all clear")
    assert page.url.endswith(incident)
    return incident


def type_with_help(page):
    line = page.locator("#cad")
    page.keyboard.type("/unav")
    expect(page.locator("#cad-usage")).to_contain_text("UNAV UNIT MINUTES REASON")
    line.fill("bal str1")
    page.keyboard.press("Tab")
    expect(line).to_have_value("bal STR1A ")
    cad(page, "NOTE Dog in yard", page.locator("#cad-default").inner_text())
    expect(line).to_have_value("")
    page.keyboard.press("ArrowUp")
    expect(line).to_have_value("NOTE Dog in yard")
    page.keyboard.press("Escape")
    page.keyboard.press("?")
    expect(page.locator("#key-help")).to_contain_text("Channel 1")
    page.keyboard.press("Escape")
    page.keyboard.press("1")
    page.wait_for_url("**/queue/")


def test_every_page_is_accessible_self_contained_and_works_without_javascript(seat):
    plain = seat("supervisor", java_script_enabled=False)
    incident = work_a_call_without_javascript(plain)
    try:
        plain.goto("/admin/plans/plan/?q=HOUSE")
        plain.locator("#result_list tbody a").first.click()
        plain.wait_for_url(re.compile("/change/"))
        page = seat("supervisor")
        page.goto(incident)
        type_with_help(page)
        paths = [*CONSOLES, *(incident + tab for tab in OF_AN_INCIDENT)]
        found = [finding for path in paths for finding in findings(page, path)]
        page.get_by_role("button", name="Theme").click()
        page.goto("/admin/audit/")
        expect(page.locator("html.light")).to_be_visible()
        page.close()
        for role, paths in OTHER_SEATS.items():
            page = seat(role)
            found += [finding for path in paths for finding in findings(page, path)]
        assert not found, "\n".join(found)
    finally:
        plain.goto(incident)
        cad(plain, "CLOSE Fire out", "Fire out")

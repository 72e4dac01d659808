"""What only a real server or a real browser can show: limits, proxies and the content policy."""

from contextlib import closing
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from dispatch.web.throttle import FAILURES_FOR_A_NAME
from tests.e2e.pictures import picture

ADMIN_PAGES = [
    "",
    "audit/",
    "plans/plan/",
    "plans/plan/matrix/",
    "plans/plan/1/change/",
    "plans/plan/1/history/",
    "plans/nature/import/",
    "region/jurisdiction/2/change/",
    "region/boundary/1/change/",
    "region/user/1/change/",
    "drafts/draft/add/",
    "password_change/",
]
NOTE_VIOLATIONS = """addEventListener("securitypolicyviolation", (event) =>
  violated(`${location.pathname}: ${event.violatedDirective} ${event.sourceFile}`))"""


def submit(page, name, password):
    page.goto("/login/")
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(password)
    with page.expect_navigation():
        page.get_by_role("button", name="Sign in", exact=True).click()


@pytest.fixture(scope="module")
def admin(stack, browser):
    with browser.new_context(base_url=stack.url) as context:
        page = context.new_page()
        page.violations = []
        page.expose_function("violated", lambda what: page.violations.append(what))
        page.add_init_script(NOTE_VIOLATIONS)
        submit(page, "demo-admin", stack.demo_passwords()["demo-admin"])
        yield page


def test_the_admin_and_the_error_pages_work_within_their_policies(admin):
    for address in ADMIN_PAGES:
        assert admin.goto(f"/admin/{address}").ok, address
        expect(admin.locator("#content")).to_be_visible()  # Alpine has run.
    admin.goto("/admin/region/unit/")
    admin.locator("#action-toggle").check()
    expect(admin.locator("#changelist-actions")).to_be_visible()
    picture(admin, "admin-under-policy")
    assert admin.goto("/nothing/").status == 404
    assert admin.violations == []

    admin.goto("/admin/")
    admin.evaluate("""() => document.body.append(
      Object.assign(document.createElement("script"), { text: "window.ran = true" }))""")
    assert admin.evaluate("window.ran") is None
    assert "script-src" in admin.violations.pop()


def test_the_throttle_counts_by_the_address_that_the_proxy_gives(stack, browser):
    password = stack.demo_passwords()["demo-viewer"]
    with browser.new_context(base_url=stack.url) as context:
        page = context.new_page()
        for n in range(FAILURES_FOR_A_NAME + 1):  # Only the last address is the proxy's word.
            page.set_extra_http_headers({"X-Forwarded-For": f"198.51.100.{n}, 192.0.2.1"})
            submit(page, "demo-viewer", "wrong")
        expect(page.get_by_role("alert")).to_contain_text("Try again in")
        picture(page, "throttled")
        page.set_extra_http_headers({"X-Forwarded-For": "192.0.2.2"})
        submit(page, "demo-viewer", password)
        assert page.url.endswith("/incidents/")


def test_only_an_editor_in_the_admin_may_send_a_large_body(stack, admin):
    address, rows = "/admin/plans/nature/import/", b"nature,description\n" + b"\n" * 300_000
    cookies = {cookie["name"]: cookie["value"] for cookie in admin.context.cookies()}
    upload = {"files": {"file": rows}, "headers": {"X-CSRFToken": cookies["csrftoken"]}}
    assert stack.request("POST", address, cookies=cookies, **upload).status_code == 200
    refusal = stack.request("POST", address, **upload)
    assert (refusal.status_code, "262,144 bytes" in refusal.text) == (413, True)
    chunked = stack.request("POST", "/api/v1/commands/", data=iter([b"x" * 100_000] * 3))
    assert "over the limit" in chunked.json()["detail"]


@pytest.mark.parametrize(("size", "status"), [(55_000, 200), (70_000, 400)])
def test_headers_are_bounded(stack, size, status):
    with closing(HTTPConnection("127.0.0.1", stack.port, timeout=30)) as client:
        client.request("GET", "/login/", headers={"X-Padding": "x" * size})
        assert client.getresponse().status == status


def test_revoking_from_the_command_line_ends_an_open_stream(stack):
    token = stack.add_user("leaver", "viewer").token
    with stack.api("GET", "events/", token, stream=True) as stream:
        assert stream.ok
        stack.manage("tokens", "leaver", "--revoke", token[:8])
        for beats, _ in enumerate(stream.iter_lines()):
            assert beats < 200, "The stream goes on."
    assert stack.api("GET", "units/", token).status_code == 401

"""A planner overrides a plan from the matrix, by keyboard, and goes back to inheriting."""

from playwright.sync_api import expect


def test_from_a_cell_to_its_form_and_back(stack, browser):
    planner = stack.add_user("chandler-planner", "planner", jurisdiction="CHA")
    page, faults = browser.new_page(base_url=stack.url), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.goto("/admin/plans/plan/matrix/?jurisdiction=CHA")
    page.get_by_label("Username").fill(planner.name)
    page.get_by_label("Password").fill(planner.password)
    page.keyboard.press("Enter")

    page.get_by_placeholder("Nature, response type or unit").fill("dumpster")
    expect(page.locator(".matrix tbody tr")).to_have_count(1)
    page.locator(".matrix .own").focus()
    page.keyboard.press("ArrowRight")
    with page.expect_response("**/names/?*") as names:
        page.keyboard.press("Enter")
    names.value.finished()

    field = page.locator("[name=requirements]")
    expect(page.locator(".read-back")).to_contain_text("Sends 1 engine.")
    field.clear()
    field.press_sequentially("2en")
    field.press("Enter")
    field.press_sequentially(", ladd")
    field.press("Tab")
    expect(field).to_have_value("2 ENG, LAD")
    expect(page.locator(".read-back")).to_contain_text("Sends 2 engines, 1 ladder.")

    page.get_by_label("Place to try").fill("33.30, -111.84")
    page.keyboard.press("Enter")
    expect(page.locator(".trial-outcome tbody tr")).to_have_count(3)
    field.fill("99 LAD")
    expect(page.locator(".trial-outcome")).to_contain_text("Short of")

    page.locator("[name=_save]").first.click()
    expect(page.get_by_role("listitem").filter(has_text="can never be filled")).to_be_in_viewport()
    page.locator(".matrix .own.faulty").click()
    page.locator("#submit-row").get_by_role("link", name="Delete").click()
    page.get_by_role("button", name="Delete").click()
    expect(page.locator(".matrix .inherited")).to_have_count(1)
    page.close()
    assert faults == []

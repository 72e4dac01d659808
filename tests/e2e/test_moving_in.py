"""From an empty data folder to a dispatched call and a report, with nothing but a browser."""

import re

from playwright.sync_api import expect
from shapely import LineString

from tests.e2e.pictures import picture
from tests.e2e.stack import Stack
from tests.exchange.sources.files import write_layer, zipped

# All illustrative. Station 1 is at the west end of Larch St, and Station 2 at the east end.
STATIONS = """Station No,Name,Agency,Lat,Long
1,West,VIL,33.4203,-111.9600
2,East,VIL,33.4203,-111.9200
"""
UNITS = """Call sign,Station,Capabilities
E1,1,ENG
E2,2,ENG
A1,1,AMB
"""
ACCOUNTS = "username,role\ndesk,dispatcher\n"
CALLS = """Incident,Call type,Address,Latitude,Longitude,Unit,Received,Dispatched
26-1,CAR,120 LARCH ST,33.4201,-111.9560,E1,2025-03-15 08:00:00,2025-03-15 08:01:17
26-2,CAR,290 LARCH ST,33.4201,-111.9220,E2,2025-03-15 14:00:00,2025-03-15 14:01:17
"""


def centerlines(folder):
    """A zipped Shapefile in state plane feet."""
    west, middle, east = (-111.96, 33.42), (-111.94, 33.42), (-111.92, 33.42)
    lines = [(west, middle), (middle, east), (middle, (-111.94, 33.43))]
    fields = {
        "FULLNAME": ["LARCH ST", "LARCH ST", "MILL AVE"],
        "L_F_ADD": [101, 201, 1],
        "L_T_ADD": [199, 299, 99],
        "R_F_ADD": [100, 200, 2],
        "R_T_ADD": [198, 298, 98],
    }
    return zipped(write_layer(folder / "streets.shp", [*map(LineString, lines)], fields).parent)


def press(page, name):
    page.get_by_role("button", name=name).click()


def follow(page, name):
    page.locator("#content").get_by_role("link", name=name).click()


def upload(page, kind, file, **answers):
    if isinstance(file, str):
        file = {"name": f"{kind}.csv", "mimeType": "text/csv", "buffer": file.encode()}
    follow(page, f"Import {kind}")
    page.set_input_files("[type=file]", file)
    press(page, "Show differences")
    for question, answer in answers.items():
        page.select_option(f"#answer-{question}", answer)
        press(page, "Check again")
    press(page, "Apply")
    expect(page.get_by_text(re.compile(r"Imported \w+\.(csv|zip)"))).to_be_visible()
    page.get_by_role("link", name="Moving in").first.click()


def become_the_administrator(page, printed):
    page.goto(re.search(r"http\S+first-account\S+", printed)[0])
    page.get_by_label("Username").fill("chief")
    for box in page.locator("[type=password]").all():
        box.fill("tin-kettle-marsh-9")
    picture(page, "first-account")
    press(page, "Create the account")
    expect(page.get_by_role("heading", name="8 steps to go")).to_be_visible()


def work_down_the_checklist(page, streets):
    follow(page, "Name your agency")
    page.get_by_label("Name", exact=True).fill("Village")
    page.get_by_label("Code", exact=True).fill("VIL")
    page.get_by_label("Time zone").select_option("America/Phoenix")
    press(page, "Save")
    upload(page, "stations", STATIONS)
    expect(page.locator("#step-units")).to_contain_text("Stations with no unit: 1, 2.")
    picture(page, "checklist")
    upload(page, "units", UNITS)

    follow(page, "Start from a shipped list")
    follow(page, "Rogers")
    press(page, "Show what it adds")
    picture(page, "starter")
    press(page, "Apply")
    upload(page, "centerlines", streets)
    upload(page, "accounts", ACCOUNTS)

    follow(page, "Try a call")
    page.get_by_label("Nature", exact=True).select_option("CAR")
    page.get_by_label("Address", exact=True).fill("110 Larch St")
    press(page, "Try it")
    expect(page.get_by_role("rowheader")).to_have_text(["E1"])
    picture(page, "test-call")
    follow(page, "Back to the checklist")
    expect(page.get_by_role("heading", name="Ready to take calls")).to_be_visible()


def read_a_report_on_past_calls(page):
    upload(page, "calls", CALLS, timezone="America/Phoenix")
    expect(page.locator("#step-calls")).to_contain_text("2 calls")
    follow(page, "Compare")
    expect(page.locator("main")).to_contain_text("2 of 2")
    picture(page, "comparison")
    page.go_back()
    follow(page, "Reports")
    picture(page, "report")
    expect(page.locator("main")).to_contain_text("VIL: 77 s")


def dispatch_a_call(page):
    page.get_by_role("link", name="New call").click()
    page.get_by_label("Nature", exact=True).fill("CAR")
    page.get_by_label("Address or place").fill("276 Larch Street")
    expect(page.locator(".whereabouts")).to_contain_text(re.compile("interpolated", re.IGNORECASE))
    picture(page, "interpolated")
    press(page, "Enter call")
    expect(page.locator(".picks :checked")).to_have_attribute("value", "E2")
    page.get_by_role("button", name="Dispatch").first.click()
    expect(page.locator("#notice")).to_contain_text("E2")


def test_an_agency_moves_in_by_uploads_alone(browser, tmp_path):
    with Stack(tmp_path / "data").start() as stack, browser.new_page() as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        become_the_administrator(page, stack.output)
        work_down_the_checklist(page, centerlines(tmp_path / "streets"))
        read_a_report_on_past_calls(page)
        dispatch_a_call(page)
        assert not errors

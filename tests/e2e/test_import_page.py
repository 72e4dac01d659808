from playwright.sync_api import expect

from dispatch.exchange.uploads.asking import SMALL_BYTES
from tests.e2e.pictures import picture
from tests.e2e.test_security import admin  # noqa: F401


def test_a_long_file_goes_through_the_worker_and_is_taken_back(admin, tmp_path):  # noqa: F811
    padding = "x" * (SMALL_BYTES // 100)
    rows = [f"PHX,Illustrative,Hall {n},{33.45 + n / 1000},-112.07,{padding}" for n in range(101)]
    file = tmp_path / "halls.csv"
    file.write_text("\n".join(["jurisdiction,Owner,Bldg,latitude,longitude,Blob", *rows]))
    admin.goto("/admin/import/?kind=places")
    admin.get_by_label("File", exact=True).set_input_files(file)
    admin.get_by_role("button", name="Show differences").click()
    expect(admin.get_by_role("progressbar")).to_be_visible()

    admin.get_by_label("Column for place", exact=True).select_option("Owner")
    picture(admin, "import-mapping")
    admin.get_by_role("button", name="Add a part to place").click()
    admin.get_by_label("Column for place, part 2").select_option("Bldg")
    admin.get_by_role("button", name="Check again").click()
    expect(admin.locator("#import-map path").first).to_be_visible()
    picture(admin, "import-checked")
    admin.reload()
    admin.get_by_role("button", name="Apply 101 changes now").click()
    expect(admin.get_by_text("Imported halls.csv")).to_be_visible()

    admin.get_by_role("link", name="Take back").click()
    admin.get_by_role("button", name="Take back").click()
    expect(admin.get_by_text("was taken back")).to_be_visible()
    picture(admin, "import-list")
    assert admin.violations == []

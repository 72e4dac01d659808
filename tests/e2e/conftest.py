import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.e2e.stack import Stack


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """One demo center, shared by the whole run: leave it running and its units in service."""
    with Stack(tmp_path_factory.mktemp("center") / "demo data").start("--demo") as stack:
        yield stack


# Playwright keeps an event loop running, and Django refuses queries beside one. So the browser
# lasts for one module only.
@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("Browser tests need chromium on PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser
        browser.close()

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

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
    expect.set_options(timeout=30_000)
    # As on a dedicated position. Otherwise a banner moves each page a second after it loads.
    with_sound = ["--autoplay-policy=no-user-gesture-required"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=with_sound)
        yield browser
        browser.close()

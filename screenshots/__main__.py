import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from benchmarks.rig.attach import attach
from benchmarks.rig.stack import Stack
from dispatch.runtime.folder import CHECKOUT, DataFolder
from screenshots.shots import SHOTS

IMAGES = CHECKOUT / "docs" / "images"
LARGEST_BYTES = 300_000
AT_THE_FIRE = {"latitude": 33.4767, "longitude": -112.0808}


def main():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        sys.exit("The screenshots need chromium on PATH.")
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch) / "demo"
        calls = stage(data)
        with Stack(data).start("--demo") as stack, sync_playwright() as playwright:
            browser = playwright.chromium.launch(
                executable_path=chromium, args=["--disable-lcd-text"]
            )
            pictures = {shot.name: take(browser, stack, shot, calls) for shot in SHOTS}
    for name, picture in pictures.items():
        if len(picture) > LARGEST_BYTES:
            sys.exit(f"Nothing was saved: {name}.png is over {LARGEST_BYTES // 1000} kB.")
    for name, picture in pictures.items():
        (IMAGES / f"{name}.png").write_bytes(picture)
        print(f"docs/images/{name}.png, {len(picture) // 1000} kB")


def stage(data):
    attach(data)
    from dispatch.runtime import database
    from screenshots import scene

    folder = DataFolder.from_environment()
    folder.create()
    with database.running(folder):
        database.migrate(folder)
        return scene.stage(folder)


def take(browser, stack, shot, calls):
    size = {"width": shot.width, "height": shot.height}
    with browser.new_context(base_url=stack.url, viewport=size, color_scheme="dark") as context:
        context.grant_permissions(["geolocation"])
        context.set_geolocation(AT_THE_FIRE)
        page, account = context.new_page(), f"demo-{shot.role}"
        page.goto("/login/")
        page.get_by_label("Username").fill(account)
        page.get_by_label("Password").fill(stack.demo_passwords()[account])
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("button", name="Sign out").wait_for()
        answer = page.goto(shot.path.format(**calls))
        if not answer.ok:
            sys.exit(f"{shot.path} answered {answer.status}.")
        page.mouse.click(1, 1)  # A browser allows sound only after a click.
        page.wait_for_timeout(1500)  # for the clocks to tick
        return in_256_colours(page.screenshot())


def in_256_colours(png):
    picture, smaller = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    picture.quantize(dither=Image.Dither.NONE).save(smaller, "PNG", optimize=True)
    return smaller.getvalue()


if __name__ == "__main__":
    main()

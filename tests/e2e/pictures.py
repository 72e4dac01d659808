"""TOUR_SCREENSHOTS names a folder to keep a picture of each step in."""

import os
from pathlib import Path


def picture(page, name):
    if folder := os.environ.get("TOUR_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")

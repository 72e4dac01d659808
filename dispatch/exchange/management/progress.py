"""A long import's progress on the command line."""

import time
from collections.abc import Callable

EVERY_SECONDS = 2


def shown_by(write: Callable[[str], None]) -> Callable[[str, int, int], None]:
    """A line now and then, which suits a log as well as a terminal. A short import has none."""
    last = time.monotonic()

    def show(stage: str, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last >= EVERY_SECONDS:
            last = time.monotonic()
            write(f"{stage}: {done / total:.0%}" if total else f"{stage}: {done:,}")

    return show

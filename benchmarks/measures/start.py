"""From running `up` on a folder that is migrated, to a healthy center."""

from statistics import median

from benchmarks.figures import under
from benchmarks.measures.center import Center

STARTS = 3


def measure(center: Center) -> None:
    seconds = [center.restart() for _ in range(STARTS)]
    center.found(under("Warm start", median(seconds), 10, "s", f"slowest {max(seconds):.1f}"))

"""A change reaching 100 open screens, as `benchmarks.screens` times it."""

from statistics import median

from benchmarks import screens
from benchmarks.figures import percentile, under
from benchmarks.measures.center import Center

# A change reaches many screens, and each of them gives a sample.
SAMPLES_PER_CHANGE = 15


def measure(center: Center) -> None:
    samples = screens.measure(center.stack, max(2, center.options.samples // SAMPLES_PER_CHANGE))
    for what, rows in ("new content", samples.content), ("the event", samples.event):
        ms = rows[screens.ALL]
        name = f"A change reaching 100 screens, {what}, median"
        center.found(under(name, median(ms), 100, beside=f"p90 {percentile(ms, 90):,.0f}"))
    kinds = ", ".join(f"{kind} {median(ms):.0f}" for kind, ms in sorted(samples.content.items()))
    center.note(f"Median milliseconds to new content: {kinds}.")

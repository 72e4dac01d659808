"""What to measure, and on how large a center."""

from argparse import ArgumentParser, ArgumentTypeError
from dataclasses import dataclass
from pathlib import Path

from benchmarks.history import FOLDER_HELP, INCIDENTS, UNITS

# In the order that they run. Each is a module of `benchmarks.measures`.
MEASURES = (
    "start",
    "changes",
    "recommendations",
    "selection",
    "timers",
    "screens",
    "load",
    "memory",
)
# Phoenix has nearly 200, and the measures need free units beside those on open incidents.
FEWEST_UNITS, UNITS_PER_OPEN = 200, 5


@dataclass(frozen=True)
class Options:
    only: list[str]
    stored: list[int]
    folder: Path | None
    units: int
    open: int
    samples: int
    minutes: float
    rate: float


def read_options() -> Options:
    parser = ArgumentParser(
        "python -m benchmarks",
        description="Measure a running center against its targets. See docs/performance.md.",
    )
    option = parser.add_argument
    option("--only", nargs="+", choices=MEASURES, default=MEASURES, help="default: all")
    option(
        "--stored",
        nargs="+",
        type=_count,
        default=[INCIDENTS, INCIDENTS // 10],
        help="closed incidents; the first size is compared with the others (default: %(default)s)",
    )
    option("--folder", type=Path, help=FOLDER_HELP)
    for name, kind, default, meaning in [
        ("--units", _count, UNITS, "the fleet, and also the number of timers"),
        ("--open", _count, 200, "incidents that stay open throughout"),
        ("--samples", _count, 300, "requests behind each median"),
        ("--minutes", amount, 10, "how long the sustained load lasts"),
        ("--rate", amount, 5, "its calls a second"),
    ]:
        option(name, type=kind, default=default, help=f"{meaning} (default: %(default)s)")
    options = Options(**vars(parser.parse_args()))
    if options.units < max(FEWEST_UNITS, UNITS_PER_OPEN * options.open):
        parser.error(
            f"--units must be at least {FEWEST_UNITS}, and {UNITS_PER_OPEN} for each open incident"
        )
    return options


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)


def amount(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal() or not float(text):
        raise ArgumentTypeError(f"{text} is not a number above 0")
    return float(text)

"""Selection alone, which touches no database."""

from statistics import median

from benchmarks.figures import Figure
from benchmarks.measures.center import Center
from benchmarks.selection import race


def measure(center: Center) -> None:
    if center.stored != center.options.stored[0]:
        return
    ms = {name: median(each) for name, each in race(center.options.units).items()}
    center.found(
        Figure(
            "Selection alone, first alarm, median CPU",
            ms["select"],
            target="faster than scipy",
            met=ms["select"] < ms["scipy"],
            beside=f"scipy {ms['scipy']:.2f}; with every reason {ms['with reasons']:.2f}",
        )
    )

"""The valley's mile grid as straight lines, and each city's numbering along them."""

import csv
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product

from dispatch.exchange.schematic import FOLDER

Point = tuple[float, float]

NUMBER_STEP = 50
PREFIXES = {"north": "SN", "east": "WE"}


@dataclass(frozen=True)
class Street:
    """It runs north or east `at` one longitude or latitude. A freeway has no city's numbers."""

    name: str
    city: str
    runs: str
    at: float
    start: float
    end: float

    def point(self, along: float) -> Point:
        return (along, self.at) if self.runs == "north" else (self.at, along)

    def reaches(self, along: float) -> bool:
        return self.start <= along <= self.end

    def name_at(self, along: float) -> str:
        """With its direction, which changes at the city's zero."""
        if not self.city:
            return self.name
        zero = next(degrees for degrees, number in _numbering()[self.city, self.runs] if not number)
        return f"{PREFIXES[self.runs][along >= zero]} {self.name}"

    def addresses(self) -> Iterator[tuple[int, str, Point]]:
        """The number, street and point at the start and the middle of each hundred-block."""
        for (here, first), (there, last) in pairwise(_numbering().get((self.city, self.runs), ())):
            for number in range(math.ceil(first / NUMBER_STEP) * NUMBER_STEP, last, NUMBER_STEP):
                along = round(here + (there - here) * (number - first) / (last - first), 6)
                if number and self.reaches(along):
                    yield abs(number), self.name_at(along), self.point(along)


@cache
def streets() -> list[Street]:
    return [
        Street(name, city, runs, *map(float, degrees))
        for name, city, runs, *degrees in _rows("streets.csv")
    ]


def intersections() -> set[tuple[str, str, float, float]]:
    ups, acrosses = ([each for each in streets() if each.runs == runs] for runs in PREFIXES)
    return {
        (up.name_at(across.at), across.name_at(up.at), across.at, up.at)
        for up, across in product(ups, acrosses)
        if up.name != across.name and up.reaches(across.at) and across.reaches(up.at)
    }


@cache
def _numbering() -> dict[tuple[str, str], list[tuple[float, int]]]:
    """Where known numbers fall. Those south or west of a city's zero are negative."""
    marks = defaultdict(list)
    for city, runs, degrees, number in _rows("numbering.csv"):
        marks[city, runs].append((float(degrees), int(number)))
    return marks


def _rows(name: str) -> list[list[str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]

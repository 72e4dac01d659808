"""What roads add to a recommendation, and how often they change the first engine.

Run from the project's root:
    python -m benchmarks.roads
    python -m benchmarks.roads EXTRACT STATIONS.csv ADDRESSES.csv

The CSV files have `lat` and `lon`; stations are the rows whose `amenity` is `fire_station`.
"""

import csv
import os
import random
import statistics
import sys
import time
from pathlib import Path

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django.setup()

from dispatch.exchange.osm import Extract  # noqa: E402
from dispatch.geo.roads import Point, Way, build  # noqa: E402
from dispatch.geo.roads.routing import Router  # noqa: E402
from dispatch.rules.distance import miles_between  # noqa: E402

SIDE, STEP = 500, 0.001  # 250,000 junctions, about 100 m apart
ORIGINS, INCIDENTS, ADDRESSES = 200, 50, 1000


def grid() -> list[Way]:
    """Every tenth street is an arterial."""

    def node(row: int, column: int) -> tuple[int, float, float]:
        return row * SIDE + column, 33 + row * STEP, -112 + column * STEP

    ways = []
    for i in range(SIDE):
        tags = {"highway": "residential" if i % 10 else "primary"}
        ways.append(Way("", tags, [node(i, j) for j in range(SIDE)]))
        ways.append(Way("", tags, [node(j, i) for j in range(SIDE)]))
    return ways


def timed(router: Router, scenes: list[Point], origins: list[Point]) -> None:
    times, routed = [], 0
    for scene in scenes:
        start = time.thread_time()
        travels = router.travel_to(scene, origins)
        times.append((time.thread_time() - start) * 1000)
        routed += sum(not travel.estimated for travel in travels)
    print(
        f"{len(router.network.nodes):,} nodes, {len(origins)} origins: median"
        f" {statistics.median(times):.1f} ms of CPU, 90th percentile"
        f" {statistics.quantiles(times, n=10)[-1]:.1f};"
        f" {routed / len(scenes) / len(origins):.0%} by road"
    )


def on_a_grid() -> None:
    dice = random.Random(1)
    points = [
        (33 + dice.random() * SIDE * STEP, -112 + dice.random() * SIDE * STEP)
        for _ in range(ORIGINS + INCIDENTS)
    ]
    timed(Router(build(grid())), points[ORIGINS:], points[:ORIGINS])


def read_points(path: Path, amenity: str | None = None) -> list[Point]:
    with path.open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row.get("amenity") == amenity]
    return [(float(row["lat"]), float(row["lon"])) for row in rows]


def first_engines(extract: Path, stations: Path, addresses: Path) -> None:
    source = Extract(extract, progress=True)
    router = Router(build(source.ways(), source.restrictions()))
    sites: list[Point] = []
    for point in read_points(stations, "fire_station"):  # One site may have several buildings.
        if all(miles_between(*point, *site) > 0.1 for site in sites):
            sites.append(point)
    scenes = random.Random(1).sample(read_points(addresses), ADDRESSES)
    timed(router, scenes[:INCIDENTS], sites)
    saved = []
    for scene in scenes:
        travels = router.travel_to(scene, sites)
        by_air = min(travels, key=lambda travel: travel.miles)
        if gain := by_air.seconds - min(travel.seconds for travel in travels):
            saved.append(gain)
    print(
        f"Another first engine at {len(saved)} of {len(scenes)} addresses, quicker by a median of"
        f" {statistics.median(saved):.0f} s and at most {max(saved):.0f} s"
    )


if __name__ == "__main__":
    if files := sys.argv[1:]:
        first_engines(*map(Path, files))
    else:
        on_a_grid()

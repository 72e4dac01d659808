"""The slow half of coverage, kept between changes: who reaches each cell, and its past calls."""

import time
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

from django.db.models.functions import MD5

from dispatch.geo import roads
from dispatch.incidents.coverage.grid import Cell, Grid, lay_grid
from dispatch.incidents.models import Incident
from dispatch.region.models import Boundary, Jurisdiction, Station
from dispatch.rules.coverage import Patch

RECENT_CALLS = 20_000
# A cell weighs 1, and this much more for each call. A short history then barely tilts the
# weights, and ground that has had no call yet still counts.
CALL_WEIGHT = 4
KEPT_SECONDS = 300


@dataclass(frozen=True, eq=False)
class CoverageGround:
    grid: Grid
    patches: Mapping[Patch, Sequence[Cell]]
    neighbours: Mapping[str, set[str]]  # the first-due areas that touch each one
    calls: int
    by_road: bool


_kept: dict[str, CoverageGround] = {}


def stations_in_use() -> dict[str, Station]:
    jurisdictions = {row.pk: row for row in Jurisdiction.linked()}
    stations = {row.code: row for row in Station.objects.filter(retired=False)}
    for station in stations.values():
        station.jurisdiction = jurisdictions[station.jurisdiction_id]
    return stations


def ground_of(stations: Sequence[Station]) -> CoverageGround:
    """Surveyed again when what it rests on changes, and every few minutes for the calls."""
    global _kept
    boundaries = Boundary.objects.filter(retired=False, zone=None)
    key = repr(
        (
            [(s.pk, s.code, s.latitude, s.longitude, s.jurisdiction_id) for s in stations],
            [station.jurisdiction.policy.coverage_seconds for station in stations],
            list(boundaries.values_list("jurisdiction", MD5("outline"))),
            (id(roads.current()), roads.barriers()),
            time.time() // KEPT_SECONDS,
        )
    )
    if (ground := _kept.get(key)) is None:
        ground = _survey(stations)
        _kept = {key: ground}
    return ground


def _survey(stations: Sequence[Station]) -> CoverageGround:
    grid, first_due = lay_grid(stations)
    targets = {each.code: each.jurisdiction.policy.coverage_seconds for each in stations}
    seconds = roads.seconds_from(
        [(station.latitude, station.longitude) for station in stations],
        [grid.middle(cell) for cell in first_due],
        max(targets.values()),
    )
    in_time = seconds <= [targets[area] for area in first_due.values()]
    alike: dict[tuple[str, frozenset[str]], list[Cell]] = defaultdict(list)
    for (cell, area), reached in zip(first_due.items(), in_time.T.tolist(), strict=True):
        alike[area, frozenset(compress(targets, reached))].append(cell)
    calls = _recent_calls(grid)
    patches = {
        Patch(*key, sum(1 + CALL_WEIGHT * calls[cell] for cell in cells)): cells
        for key, cells in alike.items()
    }
    counted = sum(calls[cell] for cell in first_due)
    return CoverageGround(
        grid, patches, _neighbours(first_due), counted, roads.current() is not None
    )


def _recent_calls(grid: Grid) -> Counter[Cell]:
    """Filtered after the limit, so that the query reads no further however many are left out."""
    newest = Incident.objects.order_by("-received_at", "-id")
    rows = newest.values_list("latitude", "longitude", "origin")[:RECENT_CALLS]
    return Counter(
        grid.cell_at(latitude, longitude)
        for latitude, longitude, origin in rows
        if latitude is not None and longitude is not None and origin != Incident.Origin.SIMULATED
    )


def _neighbours(first_due: Mapping[Cell, str]) -> dict[str, set[str]]:
    touching: dict[str, set[str]] = {area: set() for area in first_due.values()}
    for (row, column), area in first_due.items():
        for beside in ((row + 1, column), (row, column + 1)):
            if (other := first_due.get(beside, area)) != area:
                touching[area].add(other)
                touching[other].add(area)
    return touching

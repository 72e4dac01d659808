"""CPU time to choose a first alarm, beside scipy's assignment solver on the same fleets.

Run from the project's root: python -m benchmarks.selection
"""

import random
import statistics
import time
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from dispatch.rules.distance import estimated_seconds
from dispatch.rules.notation import read
from dispatch.rules.selection import Candidate, select

FIRST_ALARM = read(
    "5 ENG, 2 LAD, RES, 2 BC, SDC, NDC, CV, U, RH, C957, C307 within 4 mi, (SC), (ALS)"
)
SLOTS = [item for item in FIRST_ALARM if not item.secondary for _ in range(item.count)]
# Capabilities, and how many such units in a hundred.
COMMON = {
    "ENG MPW BLS ALS": 35,
    "ENG MPW BLS": 15,
    "LAD MPW BLS EXT": 9,
    "ENG LAD MPW BLS ALS": 3,
    "RES BLS": 20,
    "BC": 8,
    "BR": 7,
    "TANKER": 3,
}
RARE = {"SDC1": "SDC", "NDC1": "NDC", "CV1": "CV", "U1": "U", "RH1": "RH", "SC1": "SC"}
RARE |= {"C957": "", "C307": ""}
FLEETS, REPEATS = 50, 10
UNFIT = 1e9


def simulated_fleet(size: int, seed: int) -> list[Candidate]:
    """Three units a station over a 30-mile disc. The specialty units are beyond them all."""
    rng = random.Random(seed)
    stations = [30 * rng.random() ** 0.5 for _ in range(size // 3)]
    kinds = rng.choices(list(COMMON), list(COMMON.values()), k=size - len(RARE))
    units = [(f"X{number}", kind, rng.choice(stations)) for number, kind in enumerate(kinds)]
    units += [(unit, kind, rng.uniform(30, 35)) for unit, kind in RARE.items()]
    return [
        Candidate(unit, frozenset(kind.split()), miles, estimated_seconds(miles))
        for unit, kind, miles in units
    ]


def with_select(fleet: Sequence[Candidate]) -> list[float]:
    picks = select(FIRST_ALARM, fleet).picks
    return [pick.seconds for pick in picks if not pick.fills[0].secondary]


def with_reasons(fleet: Sequence[Candidate]) -> int:
    return len(select(FIRST_ALARM, fleet).passed_over)


def with_scipy(fleet: Sequence[Candidate]) -> list[float]:
    """Primary slots only: no secondaries, tie rule or reasons."""
    seconds = np.array([unit.seconds for unit in fleet])
    miles = np.array([unit.miles for unit in fleet])
    rows = {}
    for item in dict.fromkeys(SLOTS):
        (name,) = item.names
        able = np.array([name in unit.capabilities or name == unit.unit for unit in fleet])
        if item.range:
            able &= miles <= item.range.amount
        rows[item] = np.where(able, seconds, UNFIT)
    costs = np.array([rows[slot] for slot in SLOTS])
    return sorted(float(cost) for cost in costs[linear_sum_assignment(costs)] if cost < UNFIT)


def milliseconds(solve: Callable[[Sequence[Candidate]], object], fleet: list[Candidate]) -> float:
    start = time.thread_time()
    for _ in range(REPEATS):
        solve(fleet)
    return (time.thread_time() - start) / REPEATS * 1000


def race(size: int) -> dict[str, list[float]]:
    """Each solver's milliseconds on each fleet of that many units."""
    solvers = {"select": with_select, "with reasons": with_reasons, "scipy": with_scipy}
    times: dict[str, list[float]] = {name: [] for name in solvers}
    for seed in range(FLEETS):
        fleet = simulated_fleet(size, seed)
        if with_select(fleet) != with_scipy(fleet):
            raise RuntimeError(f"The two disagree on fleet {seed} of {size} units.")
        for name, solve in solvers.items():
            times[name].append(milliseconds(solve, fleet))
    return times


def main() -> None:
    print(f"Milliseconds of CPU: the median of {FLEETS} fleets (and the 90th percentile)")
    for size in (200, 1000, 5000):
        figures = (
            f"{name} {statistics.median(ms):.2f} ({statistics.quantiles(ms, n=10)[-1]:.2f})"
            for name, ms in race(size).items()
        )
        print(f"{size:5} units: {', '.join(figures)}")


if __name__ == "__main__":
    main()

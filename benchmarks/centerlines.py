"""How well San Francisco's centerlines place the block addresses of its real calls.

Run from the project's root: REAL_DATA=FOLDER python -m benchmarks.centerlines

The folder holds san-francisco/centerlines.csv and calls.csv. The database is thrown away.
"""

import os
import re
import sys
import time
from collections import defaultdict
from pathlib import Path

from benchmarks.real_calls import rows
from benchmarks.scratch import scratch_database

BLOCK = re.compile(r"\d+ Block of .+")
NEAR_METERS, FAR_METERS = 150, 500


def blocks(calls: Path) -> dict[str, list[float]]:
    """Each distinct block address, with the point of its first row."""
    found: dict[str, list[float]] = {}
    for row in rows(calls):
        if BLOCK.fullmatch(row["Address"]):
            point = [float(number) for number in row["Location"].strip("()").split(",")]
            found.setdefault(row["Address"], point)
    return found


def measure(addresses: dict[str, list[float]]) -> None:
    from dispatch.geo.addresses import resolve
    from dispatch.geo.addresses.matches import meters_between
    from dispatch.geo.addresses.sides import Position

    misses, unknown = defaultdict(list), 0
    for address, point in addresses.items():
        found = resolve(address)
        if place := found.match or next(iter(found.choices), None):
            outcome = "Placed" if found.match else "Only offered, by the first choice"
            misses[outcome].append(meters_between(place, Position(*point)))
        else:
            unknown += 1
    print(f"| Of {len(addresses):,} | Count | Within {NEAR_METERS} m | Over {FAR_METERS} m |")
    for outcome, meters in misses.items():
        near, far = sum(m <= NEAR_METERS for m in meters), sum(m > FAR_METERS for m in meters)
        print(f"| {outcome} | {len(meters):,} | {near:,} | {far:,} |")
    print(f"| Unknown | {unknown:,} | | |")


def main() -> None:
    folder = Path(os.environ.get("REAL_DATA") or "real-data") / "san-francisco"
    centerlines, calls = folder / "centerlines.csv", folder / "calls.csv"
    for path in (centerlines, calls):
        if not path.is_file():
            sys.exit(f"{path} is not a file. Set REAL_DATA.")
    with scratch_database():
        from django.core.management import call_command

        start, cpu = time.perf_counter(), time.process_time()
        call_command("import_data", "centerlines", str(centerlines))
        wall, cpu = time.perf_counter() - start, time.process_time() - cpu
        print(f"Imported in {wall:.1f} s, with {cpu:.1f} s of CPU in the importing process.")
        measure(blocks(calls))


if __name__ == "__main__":
    main()

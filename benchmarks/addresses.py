"""Time to import a million simulated address points, and to complete each keystroke among them.

Run from the project's root: python -m benchmarks.addresses [POINTS]
"""

import random
import resource
import statistics
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

from benchmarks.scratch import scratch_database

POINTS, ON_A_STREET, TYPED = 1_000_000, 40, 40
SYLLABLES = [consonant + vowel for consonant in "BCDFGLMNPRSTV" for vowel in "AEIOU"]


def write_city(path: Path, points: int, chance: random.Random) -> list[str]:
    """Numbers run from 100 to 4,039, so each is on hundreds of streets. Returns one a street."""
    samples = []
    with path.open("w") as file:
        file.write("LON,LAT,NUMBER,STREET,CITY\n")
        for _ in range(points // ON_A_STREET):
            name = "".join(chance.choices(SYLLABLES, k=3))
            street = f"{chance.choice('NSEW')} {name} {chance.choice(['ST', 'AV', 'RD', 'BL'])}"
            north, east = chance.uniform(33, 34), chance.uniform(-112.5, -111.5)
            first = chance.randrange(100, 4000)
            for step in range(ON_A_STREET):
                file.write(f"{east + step / 1e4:.6f},{north:.6f},{first + step},{street},Sample\n")
            samples.append(f"{first + 7} {street}")
    return samples


def watch(text: str, server: psutil.Process, done: threading.Event) -> tuple[float, int]:
    """The slowest look-up while an import runs, and the most memory that its server holds."""
    from django.db import connection

    from dispatch.geo.addresses import complete

    slowest, memory = 0.0, 0
    while not done.wait(0.25):
        start = time.perf_counter()
        complete(text)
        slowest = max(slowest, time.perf_counter() - start)
        memory = max(memory, server.memory_info().rss)
    connection.close()
    return slowest, memory


def time_import(path: Path, points: int, server: psutil.Process) -> list[str]:
    """Into an empty table. Prints a row, and returns an address on each street."""
    from django.db import connection

    from dispatch.exchange.addresses import import_addresses

    samples = write_city(path, points, random.Random(1))
    with connection.cursor() as cursor:
        cursor.execute("TRUNCATE geo_address, geo_street")
    done = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        watching = pool.submit(watch, samples[0], server, done)
        start, cpu = time.perf_counter(), time.process_time() + sum(server.cpu_times()[:2])
        try:
            added = import_addresses(path).stored.added
        finally:
            done.set()
        seconds = time.perf_counter() - start
        cpu = time.process_time() + sum(server.cpu_times()[:2]) - cpu
    slowest, memory = watching.result()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(
        f"| {added:,} | {seconds:.1f} s | {cpu:.1f} s | {seconds / points * 1e6:.0f} µs"
        f" | {peak:.0f} + {memory / 1e6:.0f} MB | {slowest * 1000:.0f} ms |"
    )
    return samples


def measure(path: Path, points: int) -> None:
    from django.db import connection

    from dispatch.geo.addresses import complete

    connection.ensure_connection()
    server = psutil.Process(connection.connection.info.backend_pid)
    print("The aims, at a million: 300 s, 1 GB, a steady time a point, and suggestions in 100 ms.")
    print("| Points | Time | CPU | A point | Peak memory, with PostgreSQL's | Slowest look-up |")
    for size in (points // 10, points // 3, points):
        samples = time_import(path, size, server)
    typed = random.Random(1).sample(samples, TYPED)

    blocks = [f"{int(number) // 100}XX {rest}" for number, rest in (t.split(" ", 1) for t in typed)]
    cases = {
        "Addresses": [text[:end] for text in typed for end in range(6, len(text) + 1)],
        "Hundred-blocks": [text[:end] for text in blocks for end in range(6, len(text) + 1)],
        "One wrong letter": [f"{text[:-4]}Y{text[-3:]}" for text in typed],
    }
    print("| Typed | Requests | Median | 95th percentile | Mean CPU |")
    for name, texts in cases.items():
        times, cpu = [], time.process_time() + sum(server.cpu_times()[:2])
        for text in texts:
            start = time.perf_counter()
            found = complete(text)
            times.append((time.perf_counter() - start) * 1000)
            assert found, text
        cpu = (time.process_time() + sum(server.cpu_times()[:2]) - cpu) * 1000 / len(texts)
        figures = statistics.median(times), statistics.quantiles(times, n=20)[-1], cpu
        print(f"| {name} | {len(texts)} | {' | '.join(f'{ms:.1f} ms' for ms in figures)} |")


def main() -> None:
    with scratch_database() as scratch:
        measure(Path(scratch, "city.csv"), int(sys.argv[1]) if len(sys.argv) > 1 else POINTS)


if __name__ == "__main__":
    main()

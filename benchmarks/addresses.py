"""Time to import a million simulated address points, and to complete each keystroke among them.

Run from the project's root: python -m benchmarks.addresses [POINTS]
"""

import random
import statistics
import sys
import time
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


def measure(path: Path, points: int) -> None:
    from django.db import connection

    from dispatch.exchange.addresses import import_addresses
    from dispatch.geo.addresses import complete

    chance = random.Random(1)
    typed = chance.sample(write_city(path, points, chance), TYPED)
    start = time.perf_counter()
    print(*import_addresses(path).summary, f"in {time.perf_counter() - start:.0f} s")
    print(f"{psutil.Process().memory_info().rss / 1e6:.0f} MB in this process")

    server = psutil.Process(connection.connection.info.backend_pid)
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

"""Rows a second for `import_data calls`, on a simulated export with a row for each unit.

Run from the project's root: python -m benchmarks.calls [ROWS]
"""

import random
import sys
import time
from datetime import UTC, datetime, timedelta
from itertools import accumulate
from pathlib import Path

import psutil

from benchmarks.scratch import scratch_database

ROWS = 50_000
HEADER = "Incident,Unit,Type,Address,Location,Received,Entered,Dispatched,En Route,On Scene,Cleared"


def write_export(path: Path, rows: int) -> None:
    """Two units a call, half the file apart."""
    chance, start = random.Random(1), datetime(2020, 1, 1, tzinfo=UTC)
    with path.open("w") as file:
        print(HEADER, file=file)
        for kind in "EM":
            for call in range(rows // 2):
                gaps = [call * 200, 40, 20, *(chance.randrange(30, 600) for _ in range(3))]
                steps = (start + timedelta(seconds=seconds) for seconds in accumulate(gaps))
                print(
                    *(call, f"{kind}{chance.randrange(50)}", f"Nature {call % 30}"),
                    *(f"{call % 9000} MAIN ST", f'"(33.{call:06}, -112.{call:06})"'),
                    *(f"{at:%m/%d/%Y %I:%M:%S %p}" for at in steps),
                    sep=",",
                    file=file,
                )


def measure(path: Path, rows: int) -> None:
    from django.db import connection

    from dispatch.exchange.calls import Options, import_calls

    write_export(path, rows)
    connection.ensure_connection()
    processes = psutil.Process(), psutil.Process(connection.connection.info.backend_pid)

    def cpu() -> float:
        return sum(sum(process.cpu_times()[:2]) for process in processes)

    began, used = time.perf_counter(), cpu()
    print(*import_calls(path, Options(timezone="America/Los_Angeles")).summary, sep="\n")
    print(f"{rows / (time.perf_counter() - began):,.0f} rows a second")
    print(f"{rows / (cpu() - used):,.0f} rows a second of CPU, with PostgreSQL's")
    print(f"{processes[0].memory_info().rss / 1e6:.0f} MB in this process")


def main() -> None:
    with scratch_database() as scratch:
        measure(Path(scratch, "calls.csv"), int(sys.argv[1]) if len(sys.argv) > 1 else ROWS)


if __name__ == "__main__":
    main()

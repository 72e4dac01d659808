"""Every target in one table: python -m benchmarks --help"""

import multiprocessing
import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor

from benchmarks.figures import table
from benchmarks.options import read_options
from benchmarks.run import run


def main() -> int:
    """A missed target is a result. Only an error fails the command."""
    options, load = read_options(), os.getloadavg()[0]
    found = {}
    for stored in dict.fromkeys(options.stored):
        # Django can be set up on only one data folder, so each size has a process of its own.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            found[stored] = process.submit(run, options, stored).result()

    print(table({stored: findings.figures for stored, findings in found.items()}))
    print(
        f"\nPython {platform.python_version()} on {os.cpu_count()} cores, "
        f"with a load average of {load:.1f} beforehand."
    )
    for stored, findings in found.items():
        print(f"\nWith {stored:,} stored:\n")
        for line in [*findings.notes, *(f"**ERROR** {error}" for error in findings.errors)]:
            print(f"- {line}")
    return any(findings.errors for findings in found.values())


if __name__ == "__main__":
    sys.exit(main())

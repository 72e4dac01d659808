"""What the demo's simulated history adds to its first start, in a throw-away database.

Run from the project's root: python -m benchmarks.demo_history
"""

import time

import psutil

from benchmarks.scratch import scratch_database


def measure() -> None:
    from django.core.management import call_command
    from django.db import connection

    from dispatch.exchange.schematic import ground
    from dispatch.incidents.models import Assignment, Entry, Incident
    from dispatch.training.history import simulate_history

    call_command("import_region", "phoenix", verbosity=0)
    ground.lay()
    server = psutil.Process(connection.connection.info.backend_pid)

    def clocks() -> tuple[float, float, float]:
        return time.perf_counter(), time.process_time(), sum(server.cpu_times()[:2])

    before = clocks()
    simulate_history()
    seconds = [f"{end - start:.1f} s" for start, end in zip(before, clocks(), strict=True)]
    counts = [f"{table.objects.count():,}" for table in (Incident, Assignment, Entry)]
    print("| Incidents | Runs | Entries | Elapsed | Python CPU | PostgreSQL CPU |")
    print(f"| {' | '.join(counts + seconds)} |")


if __name__ == "__main__":
    with scratch_database():
        measure()

"""Time of a year's reports, as whole pages, with a million incidents stored.

Run from the project's root: python -m benchmarks.reports [INCIDENTS] [--folder FOLDER]
"""

import time
from statistics import median

import psutil

from benchmarks.history import filled_database

RUNS = 3
YEAR = "first=2025-01-01&last=2025-12-31"
API = "/api/v1/reports/response-times/"
PAGES = {
    "The API": f"{API}?after=2025-01-01&before=2026-01-01",
    "Response times by jurisdiction": f"/reports/?{YEAR}",
    "Response times by unit": f"/reports/?{YEAR}&by=unit",
    "Response times by month": f"/reports/?{YEAR}&by=month",
    "Unit workload": f"/reports/workload/?{YEAR}",
    "Aid": f"/reports/aid/?{YEAR}",
    "The records behind a figure": f"/reports/records/?{YEAR}&measure=travel",
}


def measure() -> None:
    from django.db import connection
    from django.test import Client

    from dispatch.incidents.models import Incident
    from dispatch.region.accounts import create_account
    from dispatch.region.models import User

    reader = User.objects.filter(role="supervisor").first()
    client = Client(headers={"host": "localhost"})
    client.force_login(reader or create_account("supervisor", "supervisor")[0])
    year = client.get(PAGES["The API"]).json()
    print(f"Stored: {Incident.objects.count():,} incidents.")
    print(f"In the year: {year['incidents']:,} incidents, {year['responses']:,} responses.")

    server = psutil.Process(connection.connection.info.backend_pid)
    clocks = (time.perf_counter, lambda: time.process_time() + sum(server.cpu_times()[:2]))
    print("| Report | Elapsed | CPU |")
    for name, address in PAGES.items():
        runs = []
        for _ in range(RUNS):
            started = [clock() for clock in clocks]
            assert client.get(address).status_code == 200
            runs.append([clock() - start for clock, start in zip(clocks, started, strict=True)])
        spent = " | ".join(f"{median(each):.1f} s" for each in zip(*runs, strict=True))
        print(f"| {name} | {spent} |", flush=True)


if __name__ == "__main__":
    with filled_database(__doc__):
        measure()

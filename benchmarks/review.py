"""Time to answer searches and the review page, among a million incidents.

Run from the project's root: python -m benchmarks.review [INCIDENTS] [--folder FOLDER]
"""

import statistics
import time

import psutil

from benchmarks.history import filled_database

RUNS = 3
MARK = "A fire to review"
SEARCHES = [
    "",
    "q=H0734512",
    "q=4512+N+120TH+ST",
    "q=4512+North+120th+Street",
    "q=4500+block+120th+Street",
    "q=120th+Street",
    "q=120+St/Baseline+Road",
    "q=propane",
    "q=zq",
    "nature=HOUSE",
    "unit=E1",
    "jurisdiction=PHX",
    "person=dispatcher-7",
    "date=2024-07-04",
    "q=hydrant&unit=E1&after=2024-01-01&before=2025-01-01",
    *(f"list={name}" for name in ("late_acks", "overrides", "shortfalls", "maydays", "unverified")),
    "q=hydrant",
    "q=fire",
]


def work_a_fire() -> str:
    """A fire with 300 notes, through the ordinary actions. Returns its number."""
    from dispatch.commands.run import run_line
    from dispatch.incidents.forms.call import CallForm
    from dispatch.region.actors import SYSTEM

    form = CallForm({"nature": "STR1A", "latitude": 33.45, "longitude": -112.07, "comments": MARK})
    assert form.is_valid(), form.errors
    fire = form.enter(SYSTEM)
    run_line(SYSTEM, f"DISP {fire}")
    units = " ".join(each.unit.code for each in fire.assigned())
    notes = (f"NOTE {fire} Propane tank {n} is cool." for n in range(300))
    for line in (f"ACK {units}", f"ONS {units}", *notes, f"CLOSE {fire}"):
        run_line(SYSTEM, line)
    print(f"The fire has {fire.assignments.count()} units and {fire.entries.count()} entries.")
    return fire.number


def measure() -> None:
    from django.db import connection
    from django.test import Client

    from dispatch.incidents.models import Incident
    from dispatch.region.accounts import create_account
    from dispatch.region.models import User

    worked = Incident.objects.filter(comments=MARK).order_by("-id").first()
    number = worked.number if worked else work_a_fire()
    client = Client(headers={"host": "localhost"})
    known = User.objects.filter(username="reviewer").first()
    client.force_login(known or create_account("reviewer", "supervisor")[0])

    server = psutil.Process(connection.connection.info.backend_pid)

    def cpu() -> float:
        return time.process_time() + float(sum(server.cpu_times()[:2]))

    def median(address: str) -> str:
        times, used = [], cpu()
        for _run in range(RUNS):
            began = time.perf_counter()
            status = client.get(address).status_code
            times.append(time.perf_counter() - began)
            assert status == 200, (address, status)
        return f"{statistics.median(times) * 1000:.0f} ms ({(cpu() - used) / RUNS * 1000:.0f})"

    print(f"Review page: {median(f'/incidents/{number}/history/')}")
    print("| Search | Matches | Page | API |")
    for query in SEARCHES:
        api = f"/api/v1/incidents/?{query}"
        matches = client.get(api).json()["count"]
        print(f"| `{query}` | {matches:,} | {median(f'/incidents/?{query}')} | {median(api)} |")


if __name__ == "__main__":
    with filled_database(__doc__):
        measure()

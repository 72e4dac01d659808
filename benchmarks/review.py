"""Time to answer searches and the review page, among a million incidents.

Run from the project's root: python -m benchmarks.review [INCIDENTS]
With ALARMROOM_DATA_DIR naming a folder that benchmarks.history filled, it uses that and adds to it.
"""

import statistics
import sys
import time

from benchmarks.history import INCIDENTS, database, fill

RUNS = 3
SEARCHES = [
    "",
    "q=H0734512",
    "q=4512+N+120TH+ST",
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


def mark_for_lists() -> None:
    """The filled history has notes alone. Give each list's entry to one call in 50."""
    from django.db import connection
    from django.utils import timezone

    from dispatch.incidents.models import Entry, Incident

    if not Entry.objects.filter(kind="override").exists():
        keys, now = list(Incident.objects.values_list("pk", flat=True)), timezone.now()
        rows = (
            Entry(incident_id=key, seq=2, at=now, recorded_at=now, kind=kind, actor="system")
            for first, kind in enumerate(("ack_request", "override", "emergency"))
            for key in keys[first::50]
        )
        Entry.objects.bulk_create(rows, batch_size=5000)
        connection.cursor().execute("VACUUM ANALYZE incidents_incident, incidents_entry")


def work_a_fire() -> str:
    """A fire with 300 notes, through the ordinary actions. Returns its number."""
    from dispatch.commands.run import run_line
    from dispatch.incidents.forms.call import CallForm
    from dispatch.region.actors import SYSTEM

    form = CallForm({"nature": "STR1A", "latitude": 33.45, "longitude": -112.07})
    assert form.is_valid(), form.errors
    fire = form.enter(SYSTEM)
    run_line(SYSTEM, f"DISP {fire}")
    units = " ".join(each.unit.code for each in fire.assigned())
    notes = (f"NOTE {fire} Propane tank {n} is cool." for n in range(300))
    for line in (f"ACK {units}", f"ONS {units}", *notes, f"CLOSE {fire}"):
        run_line(SYSTEM, line)
    print(f"The fire has {fire.assignments.count()} units and {fire.entries.count()} entries.")
    return fire.number


def measure(incidents: int) -> None:
    from django.test import Client

    from dispatch.incidents.models import Incident
    from dispatch.region.accounts import create_account
    from dispatch.region.models import User

    if not Incident.objects.exists():
        fill(incidents)
    mark_for_lists()
    worked = Incident.objects.filter(origin="live").order_by("-id").first()
    number = worked.number if worked else work_a_fire()
    client = Client(headers={"host": "localhost"})
    known = User.objects.filter(username="reviewer").first()
    client.force_login(known or create_account("reviewer", "supervisor")[0])

    def median(address: str) -> str:
        times = []
        for _run in range(RUNS):
            began = time.perf_counter()
            status = client.get(address).status_code
            times.append(time.perf_counter() - began)
            assert status == 200, (address, status)
        return f"{statistics.median(times) * 1000:.0f} ms"

    print(f"Review page: {median(f'/incidents/{number}/history/')}")
    print("| Search | Matches | Page | API |")
    for query in SEARCHES:
        api = f"/api/v1/incidents/?{query}"
        matches = client.get(api).json()["count"]
        print(f"| `{query}` | {matches:,} | {median(f'/incidents/?{query}')} | {median(api)} |")


if __name__ == "__main__":
    with database():
        measure(int(sys.argv[1]) if len(sys.argv) > 1 else INCIDENTS)

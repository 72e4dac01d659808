"""A whole drill: the center, the calls, the faults, and then the checks."""

import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks.rig.traffic import Traffic
from drills import reading, report
from drills.center import Center
from drills.checks import every_breach, service, timers
from drills.crews import DrillDesk
from drills.faults import Fault
from drills.records import Breach
from drills.running import play

# Long enough for the first silent crew's timers to be running when the first fault comes.
LEAD_IN_SECONDS = 3
MOST_LISTED = 40


def run(
    folder: Path, faults: Sequence[Fault], seconds: float, rate: float, *, apart: bool
) -> list[Breach]:
    """With `apart`, a fault waits until the calls that met the one before are finished."""
    center, episodes = Center(folder), []
    print("Starting a center of the drill's own.", flush=True)
    with center.running() as clients:
        with Traffic(clients, rate, pause=0.6, patience=120, desk=DrillDesk) as traffic:
            time.sleep(LEAD_IN_SECONDS)
            for fault in faults:
                print(f"{time.strftime('%H:%M:%S')} {fault.title}", flush=True)
                episodes.append(play(center, fault, seconds))
                if episodes[-1].recovery is None:
                    break
                if apart:
                    traffic.finish_those_in_hand()
        with center.connect() as line:
            records = reading.read(line)
        history_faults = center.history_faults()

    ledger = traffic.ledger
    breaches = every_breach(ledger, records, episodes)
    if history_faults:
        breaches.append(Breach(records.read_at, f"verify_history: {history_faults}"))
    print(f"\n{report.table(episodes, ledger, records, breaches)}\n\n{ledger}.")
    print(
        f"Checked {len(records.entries)} history entries, {len(records.assignments)} assignments"
        f" and {len(list(timers.deadlines(records)))} deadlines."
    )
    for breach in sorted(breaches, key=lambda each: (each.of_speed, each.at))[:MOST_LISTED]:
        print(f"{service.episode_at(breach.at, episodes).title}: {breach.text}")
    if len(breaches) > MOST_LISTED:
        print(f"And {len(breaches) - MOST_LISTED} more.")
    return breaches

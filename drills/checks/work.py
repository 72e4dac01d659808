"""What the clients were told is done is there exactly once, and no unit was in two places."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from benchmarks.rig.ledger import Ledger
from drills.records import Breach, Records

# The clients' clock has no epoch.
CLOCK_OFFSET = time.time() - time.perf_counter()
ENTRY_OF_STEP = {
    "enter": "entered",
    "dispatch": "dispatch",
    "milestone": "milestone",
    "note": "note",
    "status": "status",
    "close": "closed",
    "responding": "responding",
    "on_scene": "on_scene",
}


def calls_kept(ledger: Ledger, records: Records) -> Iterator[Breach]:
    for call in ledger.calls:
        at = call.due + CLOCK_OFFSET
        stored = [each.number for each in records.incidents if each.comments == call.mark]
        if call.number and stored != [call.number]:
            yield Breach(at, f"{call.mark} was accepted as #{call.number}; stored: {stored}.")
        if call.trouble:
            # When crews answer late, covers use up the fleet and urgent calls hold the rest.
            starved = call.trouble.startswith("No unit could be sent")
            text = f"{call.mark} could not be finished: {call.trouble}"
            yield Breach(at, text, of_speed=starved)


def entries_kept(ledger: Ledger, records: Records) -> Iterator[Breach]:
    """Also the reverse: a request that was refused must have left nothing."""
    accepted, stored = Counter[tuple[str, str, str]](), Counter[tuple[str, str, str]]()
    when = {}
    for call in ledger.calls:
        for step in call.steps:
            if step.name in ENTRY_OF_STEP and step.answer.accepted:
                accepted[key := (call.number, ENTRY_OF_STEP[step.name], step.unit)] += 1
                when[key] = step.answer.began + CLOCK_OFFSET
    for entry in records.entries:
        what, unit = (entry.code, entry.unit) if entry.kind == "unit_status" else (entry.kind, "")
        if entry.by_desk and what in ENTRY_OF_STEP.values():
            stored[key := (entry.incident, what, unit)] += 1
            when[key] = entry.at
    # A cover that was due anyway goes in the center's name, even if a desk has just asked for it.
    by_itself = Counter(
        (e.incident, e.kind, "") for e in records.entries if e.kind == "dispatch" and not e.by_desk
    )
    for key, at in when.items():
        if not 0 <= accepted[key] - stored[key] <= by_itself[key]:
            counts = f"accepted {accepted[key]}, in the history {stored[key]}"
            yield Breach(at, f"#{' '.join(key).strip()}: {counts}.")


def units_in_one_place(records: Records) -> Iterator[Breach]:
    in_order = sorted(records.assignments, key=lambda each: (each.unit, each.dispatched))
    for first, second in pairwise(in_order):
        if first.unit == second.unit and second.dispatched < (first.cleared or math.inf):
            both = f"#{first.incident} and #{second.incident}"
            yield Breach(second.dispatched, f"{first.unit} was on {both} at once.")

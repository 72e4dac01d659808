"""The scene in the pictures: a quarter of an hour of a shift, ending now. It is illustrative.

The clock is turned back and run forward, so every timer keeps its shipped value.
"""

import logging
from datetime import UTC, datetime, timedelta

import time_machine

from dispatch.region.actors import Actor
from dispatch.region.models import User
from dispatch.runtime import demo
from tests.desk import Desk, assigned

LENGTH = timedelta(minutes=13)

# Seconds from the start, then a CAD line or a call: (name, nature, place, comments).
# {fire} is that call's number, {fire_units} its units, and {fire_dispatched} those yet to answer.
SCRIPT = [
    (0, ("chest", "CP", "Apartments on Bell", "Man of 64, pale and sweating. Awake.")),
    (9, "DISP {chest}"),
    (40, "ACK {chest_units}"),
    (120, ("fire", "HOUSE", "House in Willo", "Smoke from the attic. Everyone is out.")),
    (131, "DISP {fire}"),
    (168, "ACK {fire_units}"),
    (290, "ONS {chest_units}"),
    (330, "PC {chest}"),
    (352, "ONS E4"),
    (365, "NOTE {fire} One-story house, smoke from the attic. Taking a line inside."),
    (371, "CMD E4 Virginia"),
    (384, "WF {fire}"),
    (390, "OFF {fire}"),
    (396, "BAL {fire} WF"),
    (404, "DISP {fire}"),
    (433, "ACK {fire_dispatched}"),
    (452, "ONS L4 E9 R9 BC2"),
    (470, "ONS E1 BC1"),
    (476, "CMD BC2"),
    (480, "SECTO E4 INT"),
    (488, "SECTM E9 INT"),
    (495, "SECTM E1 INT"),
    (503, "SECTO L4 ROOF"),
    (560, ("crash", "962", "Freeway: I-17 at Northern", "Two cars in the right lane.")),
    (571, "DISP {crash}"),
    (598, "ACK {crash_units}"),
    (620, "ONS E2 R1"),
    (640, "PAC {fire}"),
    (676, "US {fire}"),
    (735, ("fall", "FALL", "House in Maryvale", "Woman of 81, fell in the kitchen.")),
    (745, "DISP {fall}"),
    (752, ("snake", "SNAKE", "House in Ahwatukee", "Rattlesnake in the garage.")),
    (779, ("flats", "APT", "Apartments on Camelback", "Smoke on the second floor.")),
]


def stage(folder):
    """Load the demo and play the script. Returns each call's number, by its name."""
    # No worker is running yet, and the desk does their work.
    logging.getLogger("dispatch.incidents.steps.timing").setLevel(logging.ERROR)
    with time_machine.travel(datetime.now(UTC) - timedelta(days=1)):
        demo.load(folder)
    with time_machine.travel(datetime.now(UTC) - LENGTH, tick=False) as clock:
        desk, calls, elapsed = Desk(clock), {}, 0
        dispatcher, tro = (
            Actor.of(User.objects.get(username=f"demo-{role}")) for role in ("dispatcher", "tro")
        )
        for second, event in SCRIPT:
            desk.wait(second - elapsed)
            elapsed = second
            if isinstance(event, str):
                by = dispatcher if event.startswith("DISP") else tro
                desk(event.format(**_names(calls)), by)
            else:
                name, nature, place, comments = event
                calls[name] = desk.enter(nature, by=dispatcher, address=place, comments=comments)
        desk.wait(LENGTH.total_seconds() - elapsed)
    return {name: incident.number for name, incident in calls.items()}


def _names(calls):
    names = {}
    for name, incident in calls.items():
        units = assigned(incident)
        unheard = [each.unit.code for each in incident.assigned() if not each.answered]
        names |= {f"{name}_units": " ".join(units), f"{name}_dispatched": " ".join(unheard)}
        names[name] = str(incident)
    return names

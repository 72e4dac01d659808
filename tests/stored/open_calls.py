"""Illustrative calls that release 0.1.0 left open, each with what it is owed.

`open_calls.zip` was made in a checkout of that release, with `make.py` and this `work_a_shift`.
"""

from tests.builders import build_town, station
from tests.desk import Desk

OWED = {
    "sent short by name": ["ENG", "LAD", "BC"],
    "served": [],
    "held": [],
    "lost a unit": ["LAD"],
    "special calls": ["HM"],
    "covered": [],
    "nobody in range": [],
    "waiting": ["ENG", "ENG", "LAD", "BC"],
}


def work_a_shift(clock):
    town = build_town()
    for n in range(10, 20):
        station(f"{n}", n, town, {f"E{n}": "ENG", f"X{n}": "ENG", f"L{n}": "LAD", f"BC{n}": "BC"})
    cad = Desk(clock)

    def call(name, nature, *lines):
        """`{}` is the incident, and `{ENG}` its first engine."""
        incident = cad.enter(nature, 2 * list(OWED).index(name), business=name)
        for line in lines:
            clock.shift(1)
            on_it = [each.unit for each in incident.assigned()]
            first = {unit.capabilities[0]: unit for unit in reversed(on_it)}
            cad(line.format(incident, all=" ".join(map(str, on_it)), **first))
        return incident

    sent = ("DISP {}", "ACK {all}", "ONS {all}")
    call("sent short by name", "HOUSE", "DISP {} E1", "ONS E1")
    call("served", "HOUSE", *sent, "AOR {LAD}", "CANCEL {BC}")
    call("held", "HOUSE", "DISP {} E10 E11", "ONS {all}", "HOLD {} E10")
    call("lost a unit", "HOUSE", *sent, "UNAV {LAD} 600 pump")
    call("special calls", "TREE", *sent, "SC {} ENG", *sent[:1], "ONS {all}", "SC {} HM")
    covered = call("covered", "TREE", "DISP {}")
    cad.wait(121)
    cad(f"ONS {covered.assigned().last().unit}")
    cad.wait(60)
    call("nobody in range", "TREE", "SC {} RES within 1 mi", *sent)
    waiting = call("waiting", "HOUSE")
    first, second = (cad.enter("TREE", 14) for _ in range(2))
    cad(f"DUP {first} {second}"), cad(f"DUP {second} {waiting}")

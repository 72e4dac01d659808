"""Each check passes a sound night's records, and finds a breach that is planted in them."""

from dataclasses import replace

import pytest

from benchmarks.rig.client import Answer
from benchmarks.rig.ledger import Call, Ledger, Step
from drills.checks import every_breach
from drills.checks.work import CLOCK_OFFSET
from drills.records import Alert, Assignment, Entry, Episode, Incident, Records, Timer

OUTAGE = {"detail": "The database is not answering."}


def answer(status, body=None, at=0, seconds=0.01):
    return Answer(status, body, at - CLOCK_OFFSET, seconds)


class Night:
    """E1 is sent at 1 s and never answers. E2 covers it. The status at 8 s starts the notices."""

    def __init__(self):
        steps = [Step(name, "", {}, attempts=[answer(200)]) for name in ("enter", "note", "status")]
        self.call = Call("Call 1", "ILL", (0, 0), -CLOCK_OFFSET, "1", steps=steps)
        self.episodes = [Episode("worker", "Worker", began=0, recovery=1)]
        self.records = Records(
            read_at=100,
            incidents=[Incident("1", "Call 1", entered=0, recommended=0.1, closed=13)],
            assignments=[
                Assignment("1", "E1", 1, cleared=7.2, ending="no_answer", covers=1),
                Assignment("1", "E2", 5.1, answered=6, cleared=13),
            ],
            entries=[
                Entry("1", "entered", 0, by_desk=True),
                Entry("1", "note", 7, by_desk=True),
                Entry("1", "status", 8, code="WHZ", by_desk=True),
            ],
        )
        for kind, due in [("ack_request", 3), ("ack_request", 4), ("cover", 5), ("no_contact", 7)]:
            self.fire("E1", kind, due)
        self.fire("", "elapsed", 10)
        self.fire("", "elapsed", 12)

    def fire(self, unit, kind, due, late=0.1):
        self.records.alerts.append(Alert("1", unit, kind, due, due + late))
        self.records.entries.append(Entry("1", kind, due + late, unit))

    def lose(self, *dues):
        records = self.records
        records.alerts = [alert for alert in records.alerts if alert.due not in dues]
        records.entries = [
            entry for entry in records.entries if round(entry.at - 0.1, 3) not in dues
        ]

    def change(self, table, index, **values):
        rows = getattr(self.records, table)
        rows[index] = replace(rows[index], **values)

    def fail_first(self, *how, **when):
        self.call.steps[0].attempts.insert(0, answer(*how, **when))

    def database_down(self, began, back):
        self.episodes.append(Episode("postgres", "Database", began, 1, back, retry_after="1"))

    def breaches(self):
        return every_breach(Ledger([self.call]), self.records, self.episodes)


def test_a_sound_night_has_no_breach():
    assert Night().breaches() == []


PLANTED = {
    "stored: []": lambda n: n.change("incidents", 0, comments="Another"),
    "stored: ['1', '2']": lambda n: n.records.incidents.append(Incident("2", "Call 1", 0, 0, 1)),
    "could not be finished": lambda n: setattr(n.call, "trouble", "No recommendation came."),
    "note: accepted 1, in the history 0": lambda n: n.records.entries.pop(1),
    "note: accepted 1, in the history 2": lambda n: n.records.entries.append(n.records.entries[1]),
    "note: accepted 0, in the history 1": lambda n: n.call.steps[1].attempts.append(answer(409)),
    "E2 was on #1 and #2": lambda n: n.records.assignments.append(Assignment("2", "E2", 9, 9, 10)),
    "E1 cover fired 2 times": lambda n: n.fire("E1", "cover", 5, late=0.2),
    "E1 cover was lost": lambda n: n.lose(5),
    "E1 ack_request was lost": lambda n: n.lose(4),
    "fired early": lambda n: n.change("alerts", 2, at=4.5),
    "after its cause had ended": lambda n: n.change("alerts", 5, at=13.5),
    "ack_request that nothing called for": lambda n: n.fire("E2", "ack_request", 7.1),
    "set aside": lambda n: n.records.timers.append(Timer("1", "", "cover", 5, "failed", 5, "web")),
    "1 alerts, 0 history entries": lambda n: n.records.entries.pop(5),
    "cover: 1 alerts, 2 effects": lambda n: n.change("assignments", 0, covers=2),
    "no_contact: 1 alerts, 0 effects": lambda n: n.change("assignments", 0, ending="released"),
    "elapsed was 36.0 s late": lambda n: n.change("incidents", 0, closed=50),
    "recommendation was 100.0 s late": lambda n: n.change("incidents", 0, recommended=None),
    "waiting timer was 95.0 s late": lambda n: n.records.timers.append(
        Timer("1", "", "waiting", 5, "", None, "")
    ),
    "answered with 500": lambda n: n.fail_first(500, "Something failed"),
    "answered with nothing": lambda n: n.fail_first(0, "Timed out"),
    "answered with 503": lambda n: (n.database_down(0, 1), n.fail_first(503, "<html>")),
    "did not recover": lambda n: setattr(n.episodes[0], "recovery", None),
    "no Retry-After": lambda n: setattr(n.episodes[0], "retry_after", ""),
    "2 tracebacks": lambda n: setattr(n.episodes[0], "tracebacks", 2),
}
SLOW = {
    "recommendation was 3.1 s late": lambda n: n.change("incidents", 0, recommended=3.1),
    "ack_request was 3.1 s late": lambda n: n.change("alerts", 1, at=7.1),
    "found no connection": lambda n: n.fail_first(503, OUTAGE),
    "503 took 9.0 s": lambda n: (n.database_down(0, 1), n.fail_first(503, OUTAGE, seconds=9)),
}


@pytest.mark.parametrize("words", PLANTED | SLOW)
def test_a_planted_breach_is_found(words):
    night = Night()
    (PLANTED | SLOW)[words](night)
    found = [breach for breach in night.breaches() if words in breach.text]
    assert found
    assert found[0].of_speed == (words in SLOW)


def test_only_the_time_that_the_database_was_down_is_discounted():
    night = Night()
    night.database_down(1, 9)
    night.fail_first(503, OUTAGE, at=2)
    night.change("incidents", 0, recommended=10.9)
    assert night.breaches() == []
    night.change("incidents", 0, recommended=11.5)
    assert [each.text for each in night.breaches()] == ["#1 recommendation was 3.5 s late."]


def test_a_503_is_timed_from_the_databases_death_at_the_earliest():
    night = Night()
    night.database_down(5, 9)
    night.fail_first(503, OUTAGE, at=1, seconds=7)
    assert night.breaches() == []


def test_a_missed_notice_is_met_by_the_next_and_late_until_then():
    night = Night()
    night.lose(10)
    assert night.breaches() == []
    night.change("incidents", 0, closed=13.9)
    night.change("alerts", -1, at=13.5)
    assert [each.text for each in night.breaches()] == ["#1 elapsed was 3.5 s late."]

"""Every deadline that dispatches and the policy imply had one effect, in time."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from drills.policy import CHASE, NOTICES_EVERY, ON_TIME_SECONDS, OUTAGE_SECONDS, WORKING_STATUS
from drills.records import Alert, Breach, Episode, Records, Timer

LATE_SECONDS = 3
# No load on the machine explains this much.
LOST_SECONDS = 30
# Of a series that was missed, only the latest is given.
SERIES = ("elapsed",)
KINDS = ("ack_request", "cover", "no_contact", "elapsed")
RECOMMENDING = ("recommend", "refresh")
SAME_MOMENT = 0.001


@dataclass(frozen=True)
class Deadline:
    incident: str
    unit: str
    kind: str
    due: float
    moot: float  # when its cause ended: the unit answered or left, or the incident was closed

    def __str__(self) -> str:
        return f"#{self.incident} {self.unit} {self.kind}".replace("  ", " ")

    def is_met_by(self, alert: Alert) -> bool:
        return abs(alert.due - self.due) < SAME_MOMENT


def _lateness(fired: Sequence[Timer], due: float) -> float:
    same = (timer for timer in fired if abs(timer.due - due) < SAME_MOMENT)
    return next((timer.ended - timer.due for timer in same if timer.ended), 0)


def deadlines(records: Records) -> Iterator[Deadline]:
    """Those that came while their cause stood. The center's timers say only when each fired."""
    fired = defaultdict(list)
    for timer in records.timers:
        if timer.outcome == "fired":
            fired[timer.incident, timer.unit, timer.kind].append(timer)
    for each in records.assignments:
        moot = each.answered or each.cleared or records.read_at
        due, before = each.dispatched, 0
        for kind, seconds in CHASE:
            alike, interval = fired[each.incident, each.unit, kind], seconds - before
            due, before = due + interval, seconds
            while kind == "no_contact" and (late := _lateness(alike, due)) > OUTAGE_SECONDS:
                due += late + interval
            if due <= moot:
                yield Deadline(each.incident, each.unit, kind, due, moot)
            if (late := _lateness(alike, due)) > ON_TIME_SECONDS:
                due += late
    closed = {each.number: each.closed or records.read_at for each in records.incidents}
    for entry in records.entries:
        if (entry.kind, entry.code) == ("status", WORKING_STATUS):
            for mark in count(NOTICES_EVERY, NOTICES_EVERY):
                if entry.at + mark > closed[entry.incident]:
                    break
                yield Deadline(
                    entry.incident, "", "elapsed", entry.at + mark, closed[entry.incident]
                )


def _alerts(records: Records) -> dict[tuple[str, str, str], list[Alert]]:
    grouped = defaultdict(list)
    for alert in records.alerts:
        if alert.kind in KINDS:
            grouped[alert.incident, alert.unit, alert.kind].append(alert)
    return grouped


def fired_once(records: Records) -> Iterator[Breach]:
    alerts = _alerts(records)
    expected = set()
    for deadline in deadlines(records):
        incident, unit = deadline.incident, deadline.unit
        alike = alerts[incident, unit, deadline.kind]
        met = list(filter(deadline.is_met_by, alike))
        expected.update(met)
        if len(met) > 1:
            yield Breach(deadline.due, f"{deadline} fired {len(met)} times.")
        if any(not deadline.due - SAME_MOMENT <= alert.at <= deadline.moot for alert in met):
            yield Breach(deadline.due, f"{deadline} fired early, or after its cause had ended.")
        # A unit that is sent to the same incident again has a new chase.
        its_own = (a for kind in KINDS for a in alerts[incident, unit, kind])
        later = [alert for alert in its_own if deadline.due < alert.due <= deadline.moot]
        replaced = deadline.kind in SERIES and any(alert in alike for alert in later)
        if later and not met and not replaced:
            yield Breach(deadline.due, f"{deadline} was lost: a later step fired without it.")
    for alert in records.alerts:
        if alert.kind in KINDS and alert not in expected:
            yield Breach(alert.at, f"#{alert.incident} has a {alert.kind} that nothing called for.")
    for timer in records.timers:
        if timer.outcome == "failed":
            yield Breach(timer.due, f"#{timer.incident} {timer.kind} failed and was set aside.")


def one_effect_each(records: Records) -> Iterator[Breach]:
    """An alert has its line in the history; a cover, its request; no contact, its ending."""
    alerts = _alerts(records)
    lines = Counter((e.incident, e.unit, e.kind) for e in records.entries if e.kind in KINDS)
    entered = {incident.number: incident.entered for incident in records.incidents}
    for key in {*alerts, *lines}:
        if len(alerts[key]) != lines[key]:
            counts = f"{len(alerts[key])} alerts, {lines[key]} history entries"
            yield Breach(entered[key[0]], f"#{' '.join(filter(None, key))}: {counts}.")
    # A crew that answers after all is put back, which undoes its ending.
    effects = Counter(
        (e.incident, e.unit, "no_contact") for e in records.entries if e.kind == "reinstated"
    )
    for each in records.assignments:
        effects[each.incident, each.unit, "cover"] += each.covers
        effects[each.incident, each.unit, "no_contact"] += each.ending == "no_answer"
    for key, done in effects.items():
        if done != (raised := len(alerts[key])):
            yield Breach(entered[key[0]], f"#{' '.join(key)}: {raised} alerts, {done} effects.")


@dataclass(frozen=True)
class Wait:
    what: str
    due: float
    seconds: float
    is_recommendation: bool = False


def waits(records: Records, episodes: Sequence[Episode]) -> Iterator[Wait]:
    """How long each timer and each first recommendation was overdue while PostgreSQL was up."""

    def while_up(due: float, met: float) -> float:
        outages = [(each.began, each.database_back) for each in episodes if each.database_back]
        return met - due - sum(max(0, min(met, up) - max(due, down)) for down, up in outages)

    alerts = _alerts(records)
    for each in deadlines(records):
        alike = alerts[each.incident, each.unit, each.kind]
        met = min((a.at for a in alike if a.due > each.due - SAME_MOMENT), default=math.inf)
        yield Wait(str(each), each.due, while_up(each.due, min(met, each.moot)))
    for incident in records.incidents:
        seconds = while_up(incident.entered, incident.recommended or records.read_at)
        yield Wait(f"#{incident.number} recommendation", incident.entered, seconds, True)
    # The rest, such as a recommendation made again, are known only from the center's own rows.
    for timer in records.timers:
        if timer.kind not in KINDS and timer.due < (ended := timer.ended or records.read_at):
            what, again = f"#{timer.incident} {timer.kind} timer", timer.kind in RECOMMENDING
            yield Wait(what, timer.due, while_up(timer.due, ended), again)


def in_time(records: Records, episodes: Sequence[Episode]) -> Iterator[Breach]:
    for wait in waits(records, episodes):
        if wait.seconds > LATE_SECONDS:
            text = f"{wait.what} was {wait.seconds:.1f} s late."
            yield Breach(wait.due, text, of_speed=wait.seconds < LOST_SECONDS)

"""What a report times. Each measure is SQL over the `run` rows of `records.py`."""

import re
from dataclasses import dataclass

from django.db import models


class Outcome(models.IntegerChoices):
    """A record is counted, or left out for one reason."""

    COUNTED = 0, "counted"
    MISSING_TIME = 1, "missing time"
    OUT_OF_ORDER = 2, "times out of order"
    SIMULATED = 3, "simulated"

    @property
    def slug(self) -> str:
        return self.name.lower()


LEFT_OUT = (Outcome.MISSING_TIME, Outcome.OUT_OF_ORDER, Outcome.SIMULATED)


@dataclass(frozen=True)
class Measure:
    name: str
    label: str
    meaning: str
    start: str
    end: str
    target: str = "NULL"
    # Which runs are its records. A measure of incidents takes one run of each.
    taken: str = "TRUE"
    percent: str = "90"  # of its records that must be in time

    @property
    def columns(self) -> set[str]:
        """Those that it reads, which are its only words in lower case."""
        sql = f"{self.start} {self.end} {self.target} {self.taken} {self.percent}"
        return set(re.findall(r"[a-z_]+", sql))


def _turnout(name: str, label: str, calls: str, taken: str) -> Measure:
    meaning = f"Dispatched to responding, per unit{calls}"
    return Measure(name, label, meaning, "dispatched_at", "responding_at", "turnout_target", taken)


def _force(name: str, label: str, since: str, start: str, percent: str = "90") -> Measure:
    """Its record is the run that completes the force. If none did, it is the last, with no end."""
    return Measure(
        name,
        label,
        f"{since} until enough people are on scene, per structure fire with head counts."
        " One that never had enough is left out, as missing a time",
        start,
        end=f"CASE WHEN people >= {name} THEN on_scene_at END",
        target=f"{name}_seconds",
        taken=f"structure AND head_counts > 0 AND people - brought < {name}"
        f" AND (people >= {name} OR arrival = runs)",
        percent=percent,
    )


PROCESSING = Measure(
    "processing",
    "Call processing",
    "Call received to first dispatch, per incident",
    start="call_received_at",
    end="first_dispatched_at",
    target="processing_target",
    taken="arrival = 1",
)
TURNOUT = _turnout("turnout", "Turnout", "", "unit_id IS NOT NULL")
FIRE_TURNOUT = _turnout(
    "fire_turnout", "Fire turnout", ", on all but EMS calls", "unit_id IS NOT NULL AND NOT ems"
)
EMS_TURNOUT = _turnout(
    "ems_turnout", "EMS turnout", ", on EMS calls", "unit_id IS NOT NULL AND ems"
)
TRAVEL = Measure(
    "travel",
    "Travel",
    "Responding to on scene, per unit",
    start="responding_at",
    end="on_scene_at",
    taken="unit_id IS NOT NULL",
)
FIRST_ENGINE = Measure(
    "first_engine",
    "First engine",
    "Travel of the first engine to arrive, per incident that was sent one",
    start="responding_at",
    end="on_scene_at",
    target="first_engine_target",
    taken="arrival = first_engine",
)
FULL_ASSIGNMENT = Measure(
    "full_assignment",
    "Full assignment",
    "First unit responding until as many arrive as were first sent, if two or more",
    start="first_responding_at",
    end="on_scene_at",
    target="full_assignment_target",
    taken="arrival = first_sent AND first_sent > 1",
)
CAREER_FORCE = _force(
    "career_force", "Effective force, NFPA 1710", "First unit responding", "first_responding_at"
)
VOLUNTEER_FORCE = _force(
    "volunteer_force",
    "Effective force, NFPA 1720",
    "First dispatch",
    "first_dispatched_at",
    percent="volunteer_force_percent",
)
AT_HOSPITAL = Measure(
    "at_hospital",
    "Time at hospital",
    "At destination to cleared, per unit that reached one",
    start="at_destination_at",
    end="cleared_at",
    taken="at_destination_at IS NOT NULL",
)
COMMITTED = Measure(
    "committed",
    "Time committed",
    "Dispatched to cleared, per unit",
    start="dispatched_at",
    end="cleared_at",
    taken="unit_id IS NOT NULL",
)

RESPONSE_TIMES = (
    PROCESSING,
    TURNOUT,
    FIRE_TURNOUT,
    EMS_TURNOUT,
    TRAVEL,
    FIRST_ENGINE,
    FULL_ASSIGNMENT,
    AT_HOSPITAL,
)
# Shown only where people are counted.
FORCES = (CAREER_FORCE, VOLUNTEER_FORCE)
MEASURES = {measure.name: measure for measure in (*RESPONSE_TIMES, *FORCES, COMMITTED)}

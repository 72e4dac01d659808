"""What each nature is sent in one jurisdiction, and where that differs."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from dispatch.plans.alarms import alarm_types, greater_alarm_for
from dispatch.plans.lookup import choose
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.models.alarms import LEVELS
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules.errors import NotUnderstood


class CardRow(NamedTuple):
    when: str  # blank for the usual response
    response_type: ResponseType | None


class Card(NamedTuple):
    nature: Nature
    lines: list[CardRow]


class Alarm(NamedTuple):
    alarm_type: str
    level: int
    through: int
    requirements: str


class _Case(NamedTuple):
    zone: Zone | None
    mode: Mode | None
    als: bool

    def __str__(self) -> str:
        parts = (
            self.zone and f"In {self.zone.name}",
            self.mode and f"{self.mode} mode",
            self.als and "as ALS",
        )
        words = ", ".join(part for part in parts if part)
        return words[:1].upper() + words[1:]

    def includes(self, other: "_Case") -> bool:
        return all(not theirs or ours == theirs for ours, theirs in zip(self, other, strict=True))


def card(nature: Nature, plans: Sequence[Plan], where: Jurisdiction, zones: Sequence[Zone]) -> Card:
    """The last line that fits a call applies. A line that would change nothing is left out."""
    lineage = [row.pk for row in where.lineage]
    own_zones = [zone for zone in zones if any(plan.zone_id == zone.pk for plan in plans)]
    modes = dict.fromkeys(plan.mode for plan in plans if plan.mode)
    printed: dict[_Case, ResponseType | None] = {}
    for zone, mode, als in product([None, *own_zones], [None, *modes], [False, True]):
        case = _Case(zone, mode, als)
        response = choose(plans, lineage, zone.pk if zone else None, als, mode.pk if mode else None)
        sent = response.response_type if response else None
        fitting = [earlier for line, earlier in printed.items() if case.includes(line)]
        if fitting[-1:] != [sent]:
            printed[case] = sent
    return Card(nature, [CardRow(str(case), sent) for case, sent in printed.items()])


def greater_alarms(where: Jurisdiction) -> Iterator[Alarm]:
    """Levels in a row that add the same units share a line."""
    for alarm_type in alarm_types(where):
        lines: list[Alarm] = []
        for level in LEVELS:
            try:
                adds = greater_alarm_for(alarm_type, level, where).requirements
            except NotUnderstood:
                continue
            if lines and (lines[-1].through, lines[-1].requirements) == (level - 1, adds):
                lines[-1] = lines[-1]._replace(through=level)
            else:
                lines.append(Alarm(alarm_type, level, level, adds))
        yield from lines

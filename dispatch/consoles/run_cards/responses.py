"""What each nature is sent in one jurisdiction, and where that differs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from dispatch.plans.alarms import alarm_types, greater_alarm_for
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.models.alarms import LEVELS
from dispatch.plans.ranking import Circumstances
from dispatch.region.ground import Ground
from dispatch.region.models import Jurisdiction, Schedule, Zone, ZoneGroup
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
    area: Zone | ZoneGroup | None
    mode: Mode | None
    schedule: Schedule | None
    als: bool

    def __str__(self) -> str:
        parts = (
            self.area and f"In {self.area}",
            self.mode and f"{self.mode} mode",
            self.schedule and self.schedule.in_words,
            self.als and "as ALS",
        )
        words = ", ".join(part for part in parts if part)
        return words[:1].upper() + words[1:]

    def includes(self, other: "_Case") -> bool:
        return all(not theirs or ours == theirs for ours, theirs in zip(self, other, strict=True))


def card(
    nature: Nature,
    plans: Sequence[Plan],
    where: Jurisdiction,
    zones: Sequence[Zone],
    land: Ground | None = None,
) -> Card:
    """The last line that fits a call applies. A line that would change nothing is left out."""
    lineage = [row.pk for row in where.lineage]
    by_zone: dict[int | None, list[Plan]] = defaultdict(list)
    for plan in plans:
        by_zone[plan.zone_id].append(plan)
    general = by_zone.pop(None, [])
    groups = groups_in(general, zones)
    printed: dict[_Case, ResponseType | None] = {}
    areas: list[Zone | ZoneGroup | None] = [None, *groups, *(z for z in zones if z.pk in by_zone)]
    for area in areas:
        if isinstance(area, Zone):
            inside, rows = [area], [*general, *by_zone[area.pk]]
        else:
            inside, rows = [z for z in zones if area and z.code in area.members], general
            rows = [plan for plan in rows if plan.zone_group in (None, area)]
        own = [plan for plan in rows if plan.area == area]
        modes = dict.fromkeys(plan.mode for plan in rows if plan.mode)
        schedules = sorted({p.schedule for p in rows if p.schedule}, key=_longest_first)
        for mode, schedule, als in product([None, *modes], [None, *schedules], [False, True]):
            case = _Case(area, mode, schedule, als)
            minute = schedule.hours.openings[0] if schedule else None
            there = Circumstances(lineage, inside, mode.pk if mode else None, minute)
            running = [plan for plan in rows if plan.schedule in (None, schedule)]
            if area and not there.ranked(plan for plan in own if plan in running):
                continue  # It has no say then, and must not hide a larger area's line.
            response = there.response(running, als)
            sent = response.response_type if response else None
            fitting = [earlier for line, earlier in printed.items() if case.includes(line)]
            # A line of another area or schedule may fit the same call.
            rivals = (s for line, s in printed.items() if _may_meet(case, line, land))
            if fitting[-1:] != [sent] or any(other != sent for other in rivals):
                printed[case] = sent
    return Card(nature, [CardRow(str(case), sent) for case, sent in printed.items()])


def groups_in(plans: Iterable[Plan], zones: Sequence[Zone]) -> list[ZoneGroup]:
    """The groups that these plans name and that have any of these zones, the largest first."""
    named = {plan.zone_group for plan in plans if plan.zone_group and not plan.zone_group.retired}
    here = (group for group in named if any(zone.code in group.members for zone in zones))
    return sorted(here, key=lambda group: (-len(group.zones), -group.pk))


def _longest_first(schedule: Schedule) -> tuple[int, int]:
    return -len(schedule.hours.days) * schedule.hours.length, -schedule.pk


def _may_meet(case: _Case, line: _Case, land: Ground | None) -> bool:
    """Whether an earlier line that the case does not include could fit one of its calls."""
    if case.includes(line) or line.als != case.als or line.mode not in (None, case.mode):
        return False
    if line.schedule not in (None, case.schedule):
        if not (case.schedule and line.schedule):
            return False  # The case has a line of its own for that schedule.
        if case.schedule.hours.overlap(line.schedule.hours) is None:
            return False
    ours, theirs = case.area, line.area
    if isinstance(theirs, ZoneGroup) and ours:
        codes = ours.members if isinstance(ours, ZoneGroup) else {ours.code}
        return not theirs.members.isdisjoint(codes)
    if isinstance(theirs, Zone) and isinstance(ours, Zone) and ours != theirs:
        return land is not None and land.overlap(ours, theirs)
    return True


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

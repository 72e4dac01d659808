"""RSPREQ: what a nature code gets in a jurisdiction. The page, API and command all call this."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime

from dispatch.geo.shapes import Point
from dispatch.plans import reasons
from dispatch.plans.lookup import Response
from dispatch.plans.models import Mode, Nature, Plan
from dispatch.plans.nature_search import SeveralNatures, described_by
from dispatch.plans.plan_book import PastPlanBook, PlanBook, in_words
from dispatch.region.models import Jurisdiction, Schedule, Zone, ZoneGroup
from dispatch.rules import notation, weekly
from dispatch.rules.errors import Unknown

_TIME_OF_WEEK = re.compile(r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +\S.*|\d\d?:\d\d)", re.I)


@dataclass(frozen=True)
class Requirement:
    item: str
    words: str


@dataclass(frozen=True)
class Answer:
    nature: Nature
    jurisdiction: Jurisdiction
    zone: Zone | ZoneGroup | None
    response: Response | None
    primary: list[Requirement]
    secondary: list[Requirement]
    note: str
    mode: Mode | None = None
    at: datetime | None = None  # The past moment that was asked about, in the jurisdiction's zone.
    why: list[str] = field(default_factory=list)
    hour: str = ""  # The time of the week that was asked about, in words.

    @property
    def schedule(self) -> Schedule | None:
        return self.response.plan.schedule if self.response else None

    @property
    def time_note(self) -> str:
        if self.hour:
            return f"For a call on {self.hour}."
        return f"As it stood at {in_words(self.at)}." if self.at else ""

    @property
    def response_type(self) -> str:
        return self.response.response_type.code if self.response else ""

    @property
    def requirements(self) -> str:
        return self.response.response_type.requirements if self.response else ""

    @property
    def inherited(self) -> bool:
        plan = self.response and self.response.plan
        return bool(plan and not plan.area and plan.jurisdiction != self.jurisdiction)

    @property
    def source(self) -> str:
        """Where the plan comes from, in words."""
        if self.response is None:
            return "no plan"
        plan = self.response.plan
        during = f", for {plan.mode} mode" if plan.mode else ""
        if plan.schedule:
            during += f", during {plan.schedule} ({plan.schedule.in_words})"
        if plan.zone_group:
            return f"zone group {plan.zone_group.code}{during}"
        if plan.zone:
            return f"zone {plan.zone.code}{during}"
        whose = "inherited from" if self.inherited else "own plan of"
        return f"{whose} {plan.jurisdiction.code}{during}"

    @property
    def mode_note(self) -> str:
        if self.mode is None:
            return ""
        reduced = self.response and self.response.plan.mode_id
        effect = "this is its plan" if reduced else "it does not change this plan"
        tense = "was" if self.at else "is"
        return f"{self.jurisdiction.name} {tense} in {self.mode} mode: {effect}."

    def text(self) -> str:
        def listed(requirements: list[Requirement]) -> str:
            return ", ".join(each.words for each in requirements) or "none"

        lines = [f"{self.nature} in {self.jurisdiction}: {self.source}"]
        if self.response:
            lines += [
                f"Response type {self.response_type}: {self.requirements or 'no suggestion'}",
                f"Primary: {listed(self.primary)}",
                f"Secondary: {listed(self.secondary)}",
            ]
        if self.nature.aoi:
            lines.append("Units are available on incident (AOI) while responding Code 2.")
        return "\n".join(
            filter(None, [self.time_note, *lines, self.mode_note, self.note, *self.why])
        )


def top_jurisdiction() -> Jurisdiction | None:
    """The one that is asked about when none is named."""
    return Jurisdiction.objects.filter(retired=False, parent=None).order_by("id").first()


def find_nature(typed: str, book: PlanBook) -> Nature:
    """By its code or, failing that, by words of today's description."""
    try:
        return book.find(Nature, typed)
    except Unknown:
        if not (found := described_by(typed)):
            raise
    if len(found) > 1:
        raise SeveralNatures(typed, found)
    return book.find(Nature, found[0].code)


def rspreq(
    nature: str,
    jurisdiction: str,
    *,
    zone: str = "",
    als: bool = False,
    at: str = "",
    point: Point | None = None,
) -> Answer:
    """`nature` is a code or words, and `zone` a zone or a group.

    `at` is as typed: a past date or time, or a time of the week for today's tables.
    """
    at = at.strip()
    is_weekly = bool(_TIME_OF_WEEK.fullmatch(at))
    book = PastPlanBook.read(at, jurisdiction) if at and not is_weekly else PlanBook()
    asked = find_nature(nature, book)
    where = book.find(Jurisdiction, jurisdiction)
    within = book.area(zone) if zone else None
    plans, why = book.plans(asked), []
    if isinstance(within, Zone) and not within.holds_in(where):
        why.append(
            f"Zone {within.code} is {within.jurisdiction.name}'s, and does not reach {where.name}."
        )
        if point is None and _plans_for_it(where, within, plans):
            where = within.jurisdiction
            why.append(f"So this is for {where}.")
    case, hour = book.circumstances(where, within, point), ""
    if is_weekly:
        minute = weekly.read_minute_of_week(at, today=(case.minute or 0) // weekly.DAY)
        case, hour = replace(case, minute=minute), weekly.in_words(minute)
    if response := case.response(plans, als):
        why += reasons.beaten(case, plans, response)
    why += reasons.at_other_hours(case, plans, response)
    items = notation.read(response.response_type.requirements) if response else ()
    vocabulary = book.vocabulary()

    def described(secondary: bool) -> list[Requirement]:
        return [
            Requirement(str(i), vocabulary.describe(i)) for i in items if i.secondary == secondary
        ]

    note = ""
    if not items:
        note = "No units are suggested: the dispatcher picks them."
    elif als and response and not response.als:
        note = f"{asked.code} has no separate ALS response."
    primary, secondary, mode = described(False), described(True), book.mode(where)
    return Answer(
        asked, where, within, response, primary, secondary, note, mode, book.at, why, hour
    )


def _plans_for_it(where: Jurisdiction, zone: Zone, plans: list[Plan]) -> bool:
    """A parent may keep the plans of a zone below it. Asking it about that zone means those."""
    return any((p.jurisdiction_id, p.zone_id) == (where.pk, zone.pk) for p in plans)

"""RSPREQ: what a nature code gets in a jurisdiction. The page, API and command all call this."""

from dataclasses import dataclass
from datetime import datetime

from dispatch.plans.lookup import Response
from dispatch.plans.models import Mode, Nature
from dispatch.plans.nature_search import SeveralNatures, described_by
from dispatch.plans.plan_book import PastPlanBook, PlanBook, in_words
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules import notation
from dispatch.rules.errors import Unknown


@dataclass(frozen=True)
class Requirement:
    item: str
    words: str


@dataclass(frozen=True)
class Answer:
    nature: Nature
    jurisdiction: Jurisdiction
    zone: Zone | None
    response: Response | None
    primary: list[Requirement]
    secondary: list[Requirement]
    note: str
    mode: Mode | None = None
    at: datetime | None = None  # The past moment that was asked about, in the jurisdiction's zone.

    @property
    def time_note(self) -> str:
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
        return bool(plan and not plan.zone and plan.jurisdiction != self.jurisdiction)

    @property
    def source(self) -> str:
        """Where the plan comes from, in words."""
        if self.response is None:
            return "no plan"
        plan = self.response.plan
        during = f", for {plan.mode} mode" if plan.mode else ""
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
        return "\n".join(filter(None, [self.time_note, *lines, self.mode_note, self.note]))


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
    nature: str, jurisdiction: str, *, zone: str = "", als: bool = False, at: str = ""
) -> Answer:
    """`nature` is a code or words. `at` is a past date or time, as typed."""
    book = PastPlanBook.read(at, jurisdiction) if at.strip() else PlanBook()
    asked = find_nature(nature, book)
    where = book.find(Jurisdiction, jurisdiction)
    within = book.find(Zone, zone) if zone else None
    response = book.response(asked, where, within, als)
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
    return Answer(asked, where, within, response, primary, secondary, note, mode, book.at)

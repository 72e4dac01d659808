"""RSPREQ: what a nature code gets in a jurisdiction. The page, API and command all call this."""

from dataclasses import dataclass

from dispatch.audit.lookup import by_code
from dispatch.plans.lookup import Response, response_for
from dispatch.plans.models import Nature
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules import notation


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
        if plan.zone:
            return f"zone {plan.zone.code}"
        owner = plan.jurisdiction.code
        return f"inherited from {owner}" if self.inherited else f"own plan of {owner}"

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
        return "\n".join(filter(None, [*lines, self.note]))


def rspreq(nature: str, jurisdiction: str, *, zone: str = "", als: bool = False) -> Answer:
    asked = by_code(Nature, nature)
    where = by_code(Jurisdiction, jurisdiction)
    within = by_code(Zone, zone) if zone else None
    response = response_for(asked, where, within, als)
    items = notation.read(response.response_type.requirements) if response else ()
    vocabulary = Vocabulary.load()

    def described(secondary: bool) -> list[Requirement]:
        return [
            Requirement(str(i), vocabulary.describe(i)) for i in items if i.secondary == secondary
        ]

    note = ""
    if not items:
        note = "No units are suggested: the dispatcher picks them."
    elif als and response and not response.als:
        note = f"{asked.code} has no separate ALS response."
    return Answer(asked, where, within, response, described(False), described(True), note)

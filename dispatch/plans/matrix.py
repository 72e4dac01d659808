"""Every nature against every jurisdiction, from a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass

from dispatch.plans.lookup import choose
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.region.models import Jurisdiction


@dataclass(frozen=True)
class Cell:
    jurisdiction: Jurisdiction
    plan: Plan | None  # what a call gets here, outside any zone
    als: ResponseType | None  # what it gets when sent as ALS, if that is separate
    slot: Plan | None  # this jurisdiction's own row for the mode shown, even if retired
    zone_plans: list[Plan]

    @property
    def own(self) -> bool:
        return self.plan is not None and self.plan is self.slot


@dataclass(frozen=True)
class Row:
    nature: Nature
    cells: list[Cell]

    @property
    def plans(self) -> list[Plan]:
        return [plan for cell in self.cells for plan in (cell.plan, *cell.zone_plans) if plan]

    def mentions(self, words: list[str]) -> bool:
        """Whether each word is in the nature's names or in what it gets."""
        sent = {plan.response_type for plan in self.plans}
        names = [str(self.nature), self.nature.category]
        text = " ".join([*names, *(f"{each.code} {each.requirements}" for each in sent)])
        return all(word.casefold() in text.casefold() for word in words)


def plans_by_nature() -> dict[int, list[Plan]]:
    """Every plan, retired or not, holding all that it links to."""
    plans = Plan.objects.order_by("id").prefetch_related(
        "nature", "jurisdiction", "response_type__jurisdiction"
    )
    found = defaultdict(list)
    for plan in plans.select_related("zone", "mode", "als_response_type__jurisdiction"):
        found[plan.nature_id].append(plan)
    return found


def columns() -> list[Jurisdiction]:
    """The jurisdictions in use, each parent just before its children."""
    in_use = (row for row in Jurisdiction.linked() if not row.retired)
    return sorted(in_use, key=lambda row: lineage_keys(row)[::-1])


def lineage_keys(jurisdiction: Jurisdiction) -> list[int]:
    return [row.pk for row in jurisdiction.lineage]


def rows(jurisdictions: list[Jurisdiction], mode: Mode | None = None) -> list[Row]:
    """What each nature gets in each of these jurisdictions, were it in this mode."""
    plans, mode_id = plans_by_nature(), mode.pk if mode else None
    return [
        Row(nature, [_cell(plans[nature.pk], where, mode_id) for where in jurisdictions])
        for nature in Nature.objects.filter(retired=False)
    ]


def _cell(plans: list[Plan], where: Jurisdiction, mode_id: int | None) -> Cell:
    lineage = lineage_keys(where)
    usual, as_als = (choose(plans, lineage, None, als, mode_id) for als in (False, True))
    here = (where.pk, None, mode_id)
    zones = dict.fromkeys(
        plan.zone_id
        for plan in plans
        if plan.zone and not plan.zone.retired and plan.zone.jurisdiction_id == where.pk
    )
    in_zones = (choose(plans, lineage, zone_id, False, mode_id) for zone_id in zones)
    return Cell(
        jurisdiction=where,
        plan=usual.plan if usual else None,
        als=as_als.response_type if as_als and as_als.als else None,
        slot=next((p for p in plans if (p.jurisdiction_id, p.zone_id, p.mode_id) == here), None),
        zone_plans=[found.plan for found in in_zones if found and found.plan.zone_id],
    )

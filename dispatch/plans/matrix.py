"""Every nature against every jurisdiction, from a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from dispatch.audit.past import links_of
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.ranking import Circumstances
from dispatch.region.models import Jurisdiction


@dataclass(frozen=True)
class Cell:
    jurisdiction: Jurisdiction
    plan: Plan | None  # what a call gets here, outside any zone and any schedule
    als: ResponseType | None  # what it gets when sent as ALS, if that is separate
    slot: Plan | None  # this jurisdiction's own row for the mode shown, even if retired
    zone_plans: list[Plan]  # for its zones, zone groups and schedules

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
    plans = list(Plan.objects.order_by("id"))
    # Thousands of plans share a few rows, so each table is read whole: a join would repeat them.
    for link in links_of(Plan):
        table = link.related_model.objects
        if link.related_model is ResponseType:
            table = table.select_related("jurisdiction")
        linked = table.in_bulk()
        for plan in plans:
            link.set_cached_value(plan, linked.get(getattr(plan, link.attname)))
    found = defaultdict(list)
    for plan in plans:
        found[plan.nature_id].append(plan)
    return found


def columns() -> list[Jurisdiction]:
    """The jurisdictions in use, each parent just before its children."""
    in_use = (row for row in Jurisdiction.linked() if not row.retired)
    return sorted(in_use, key=lambda row: lineage_keys(row)[::-1])


def lineage_keys(jurisdiction: Jurisdiction) -> list[int]:
    return [row.pk for row in jurisdiction.lineage]


def rows(
    jurisdictions: list[Jurisdiction],
    mode: Mode | None = None,
    plans: dict[int, list[Plan]] | None = None,
) -> list[Row]:
    """What each nature gets in each of these jurisdictions, were it in this mode."""
    plans, mode_id = plans_by_nature() if plans is None else plans, mode.pk if mode else None
    return [
        _row(nature, plans[nature.pk], jurisdictions, mode_id)
        for nature in Nature.objects.filter(retired=False)
    ]


def _row(
    nature: Nature, plans: list[Plan], jurisdictions: list[Jurisdiction], mode_id: int | None
) -> Row:
    general: list[Plan] = []
    exceptions: dict[int, list[Plan]] = defaultdict(list)
    for plan in plans:
        if not (plan.area or plan.schedule):
            general.append(plan)
        elif not any(part and part.retired for part in (plan, plan.area, plan.schedule)):
            exceptions[(plan.zone or plan).jurisdiction_id].append(plan)
    return Row(nature, [_cell(general, exceptions[at.pk], at, mode_id) for at in jurisdictions])


def _cell(
    general: list[Plan], exceptions: list[Plan], where: Jurisdiction, mode_id: int | None
) -> Cell:
    case = Circumstances(lineage_keys(where), mode_id=mode_id)
    usual, as_als = (case.response(general, als) for als in (False, True))
    return Cell(
        jurisdiction=where,
        plan=usual.plan if usual else None,
        als=as_als.response_type if as_als and as_als.als else None,
        slot=next(
            (p for p in general if (p.jurisdiction_id, p.mode_id) == (where.pk, mode_id)), None
        ),
        zone_plans=list(_winning(exceptions, usual.plan if usual else None, case)),
    )


def _winning(exceptions: list[Plan], usual: Plan | None, case: Circumstances) -> Iterator[Plan]:
    """The plan of each zone, group or schedule, unless the mode sets it aside."""
    alike = defaultdict(list)
    for plan in exceptions:
        alike[plan.zone, plan.zone_group_id, plan.schedule].append(plan)
    for (zone, group, schedule), plans in alike.items():
        minute = schedule.hours.openings[0] if schedule else None
        zones, groups = [zone] if zone else [], [group] if group else []
        there = Circumstances(case.lineage, zones, case.mode_id, minute, groups)
        best = there.ranked([*plans, usual] if usual else plans)[:1]
        yield from (plan for plan in best if plan is not usual)

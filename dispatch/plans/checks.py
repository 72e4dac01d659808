"""Plan checks: configuration that is valid row by row, and wrong or pointless as a whole."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum

from dispatch.audit.models import AuditedModel
from dispatch.plans.checks_fleet import ConfiguredUnits
from dispatch.plans.checks_rivals import Rivals
from dispatch.plans.matrix import columns, lineage_keys, plans_by_nature
from dispatch.plans.models import GreaterAlarm, Nature, Plan, ResponseType
from dispatch.plans.ranking import Circumstances
from dispatch.region.models import Jurisdiction, Station
from dispatch.rules import notation

EXAMPLES = 4


class Check(Enum):
    """The gravest first."""

    CYCLE = "A cycle of parents"
    UNFILLABLE = "A plan the fleet can never fill"
    NO_PLAN = "A nature with no plan"
    TIE = "Schedules or zone groups that tie"
    RETIRED_UNIT = "A retired unit still named"
    SAME_AS_INHERITED = "An override equal to what it inherits"


@dataclass(frozen=True)
class Finding:
    check: Check
    row: AuditedModel  # where it is put right
    text: str  # goes on from the row's name
    plans: tuple[Plan, ...] = ()  # those that send the row

    def __str__(self) -> str:
        return f"{self.row} {self.text}"

    def concerns(self, row: AuditedModel) -> bool:
        return row == self.row or row in self.plans


def findings(plans: dict[int, list[Plan]] | None = None) -> list[Finding]:
    """All that the checks find now, the gravest first, from a fixed number of queries."""
    plans = plans_by_nature() if plans is None else plans
    jurisdictions, fleet = columns(), ConfiguredUnits.load()
    in_use = [plan for group in plans.values() for plan in group if _in_use(plan)]
    found = [
        *_cycles(jurisdictions),
        *_unmet_requirements(fleet, in_use),
        *_retired_chiefs(fleet),
        *_natures_without_plans(plans, jurisdictions),
        *_among_rivals(in_use, jurisdictions),
    ]
    return sorted(found, key=lambda finding: list(Check).index(finding.check))


def _in_use(plan: Plan) -> bool:
    parts = (plan, plan.nature, plan.area or plan.jurisdiction, plan.mode, plan.schedule)
    return not any(part.retired for part in parts if part)


def _cycles(jurisdictions: list[Jurisdiction]) -> Iterator[Finding]:
    """Saving refuses a cycle, but two saves at once, or SQL, can still make one."""
    seen: set[Jurisdiction] = set()
    for jurisdiction in jurisdictions:
        entry = jurisdiction.lineage[-1].parent
        if entry and entry not in seen:
            seen.update(entry.lineage)
            path = " → ".join(row.code for row in [*entry.lineage, entry])
            yield Finding(Check.CYCLE, entry, f"is its own ancestor: {path}.")


def _unmet_requirements(fleet: ConfiguredUnits, plans: list[Plan]) -> Iterator[Finding]:
    """A response type counts even if no plan sends it, since a balance can ask for it."""
    senders: dict[AuditedModel | None, list[Plan]] = {}
    for plan in plans:
        for sent in {plan.response_type, plan.als_response_type}:
            senders.setdefault(sent, []).append(plan)
    types = ResponseType.objects.filter(retired=False).select_related("jurisdiction")
    alarms = GreaterAlarm.objects.filter(retired=False).select_related("jurisdiction")
    rows: list[ResponseType | GreaterAlarm] = [*types, *alarms]
    for row in rows:
        sent_by = tuple(senders.get(row, ()))
        if row.jurisdiction.retired and not sent_by:
            continue
        items = notation.read(row.requirements)
        if lacking := fleet.lacks(items):
            text = f"can never be filled: with every unit free, it is short of {lacking}."
            yield Finding(Check.UNFILLABLE, row, text, sent_by)
        for call_sign in sorted(notation.names_in(items) & fleet.retired):
            yield Finding(Check.RETIRED_UNIT, row, f"names {call_sign}, which is retired.", sent_by)


def _retired_chiefs(fleet: ConfiguredUnits) -> Iterator[Finding]:
    stations = Station.objects.filter(retired=False).exclude(battalion="")
    for station in stations:
        if station.battalion in fleet.retired:
            text = f"names {station.battalion}, which is retired, as its battalion chief."
            yield Finding(Check.RETIRED_UNIT, station, text)


def _natures_without_plans(
    plans: dict[int, list[Plan]], jurisdictions: list[Jurisdiction]
) -> Iterator[Finding]:
    for nature in Nature.objects.filter(retired=False):
        general = [plan for plan in plans[nature.pk] if not (plan.zone_id or plan.zone_group_id)]
        hours = [plan.schedule.hours for plan in general if plan.schedule]
        # If any hour has no plan, one begins as a schedule ends.
        minutes = {minute for each in hours for minute in each.closings} or {0}
        without = [
            where.code
            for where in jurisdictions
            if not all(
                Circumstances(lineage_keys(where), minute=at).ranked(general) for at in minutes
            )
        ]
        if without:
            place = "anywhere" if len(without) == len(jurisdictions) else f"in {_some(without)}"
            when = " outside its schedules" if hours else ""
            yield Finding(Check.NO_PLAN, nature, f"has no plan {place}{when}.")


def _among_rivals(in_use: list[Plan], jurisdictions: list[Jurisdiction]) -> Iterator[Finding]:
    by_nature = defaultdict(list)
    for plan in in_use:
        by_nature[plan.nature_id].append(plan)
    rivals = {nature: Rivals(plans) for nature, plans in by_nature.items()}
    for each in rivals.values():
        for first, second, meeting in each.ties():
            text = f"and {first} both apply {meeting}, and send different units."
            yield Finding(Check.TIE, second, text)
    for plan in in_use:
        if inherited := rivals[plan.nature_id].equal_fallback(plan, jurisdictions):
            text = f"sends the same as {inherited}, which would apply without it."
            yield Finding(Check.SAME_AS_INHERITED, plan, text)


def _some(codes: Iterable[str]) -> str:
    listed = list(codes)
    more = f" and {len(listed) - EXAMPLES} more" if len(listed) > EXAMPLES else ""
    return ", ".join(listed[:EXAMPLES]) + more

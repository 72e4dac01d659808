"""Plan checks: configuration that is valid row by row, and wrong or pointless as a whole."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import product

from dispatch.audit.models import AuditedModel
from dispatch.plans.checks_fleet import ConfiguredUnits
from dispatch.plans.lookup import Response, choose
from dispatch.plans.matrix import columns, lineage_keys, plans_by_nature
from dispatch.plans.models import GreaterAlarm, Nature, Plan, ResponseType
from dispatch.region.models import Jurisdiction, Station
from dispatch.rules import notation

EXAMPLES = 4


class Check(Enum):
    """The gravest first."""

    CYCLE = "A cycle of parents"
    UNFILLABLE = "A plan the fleet can never fill"
    NO_PLAN = "A nature with no plan"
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


def findings() -> list[Finding]:
    """All that the checks find now, the gravest first, from a fixed number of queries."""
    jurisdictions, plans, fleet = columns(), plans_by_nature(), ConfiguredUnits.load()
    in_use = [plan for group in plans.values() for plan in group if _in_use(plan)]
    found = [
        *_cycles(jurisdictions),
        *_unmet_requirements(fleet, in_use),
        *_retired_chiefs(fleet),
        *_natures_without_plans(plans, jurisdictions),
        *_needless_overrides(in_use, plans, jurisdictions),
    ]
    return sorted(found, key=lambda finding: list(Check).index(finding.check))


def _in_use(plan: Plan) -> bool:
    parts = (plan, plan.nature, plan.zone or plan.jurisdiction, plan.mode)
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
        without = [
            where.code
            for where in jurisdictions
            if not choose(plans[nature.pk], lineage_keys(where), None, als=False)
        ]
        if without:
            place = "anywhere" if len(without) == len(jurisdictions) else f"in {_some(without)}"
            yield Finding(Check.NO_PLAN, nature, f"has no plan {place}.")


def _needless_overrides(
    in_use: list[Plan], plans: dict[int, list[Plan]], jurisdictions: list[Jurisdiction]
) -> Iterator[Finding]:
    for plan in in_use:
        if inherited := _equal_fallback(plan, plans[plan.nature_id], jurisdictions):
            text = f"sends the same as {inherited}, which would apply without it."
            yield Finding(Check.SAME_AS_INHERITED, plan, text)


def _equal_fallback(
    plan: Plan, siblings: list[Plan], jurisdictions: list[Jurisdiction]
) -> Plan | None:
    """The plan that would take over, if losing this one would change no call.

    Comparing with the parent's is not enough: a mode's plan also displaces the children's own
    plans, a zone's displaces a mode's, and each may differ only when sent as ALS.
    """
    others = [other for other in siblings if other is not plan]
    home = plan.zone.jurisdiction_id if plan.zone else plan.jurisdiction_id
    reached = [keys for keys in map(lineage_keys, jurisdictions) if home in keys]
    modes = [plan.mode_id] if plan.mode_id else [None, *{p.mode_id for p in others} - {None}]
    fallback = None
    for lineage, mode_id, als in product(reached, modes, (False, True)):
        now = choose(siblings, lineage, plan.zone_id, als, mode_id)
        without = choose(others, lineage, plan.zone_id, als, mode_id)
        if not (now and without and _same_response(now, without)):
            return None
        fallback = fallback or without.plan
    return fallback


def _same_response(first: Response, second: Response) -> bool:
    one, other = first.response_type, second.response_type
    same_items = Counter(notation.read(one.requirements)) == Counter(
        notation.read(other.requirements)
    )
    return same_items and one.first_alarm == other.first_alarm


def _some(codes: Iterable[str]) -> str:
    listed = list(codes)
    more = f" and {len(listed) - EXAMPLES} more" if len(listed) > EXAMPLES else ""
    return ", ".join(listed[:EXAMPLES]) + more

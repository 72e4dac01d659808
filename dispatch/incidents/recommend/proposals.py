"""Works out which units to propose. Nothing here writes."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NotRequired, TypedDict

from dispatch.incidents.models import Request
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.recommend.covers import from_other_stations
from dispatch.rules.notation import Item, names_in, read
from dispatch.rules.reasons import ALREADY_ASSIGNED
from dispatch.rules.reservations import NEEDED_FOR
from dispatch.rules.selection import Candidate, Pick, select
from dispatch.rules.station_crews import without_crews_of


class ProposedUnit(TypedDict):
    unit: str
    fills: list[str]
    miles: float
    seconds: float
    estimated: bool
    preempts: str | None
    why: NotRequired[str]
    staffed: NotRequired[int]
    delay_seconds: NotRequired[int]
    by_phone: NotRequired[bool]


class PassedOverUnit(TypedDict):
    unit: str
    miles: float
    reason: str


@dataclass
class Proposal:
    """A selection in plain values, as a recommendation stores it and the API shows it."""

    units: list[ProposedUnit] = field(default_factory=list)
    credited: list[ProposedUnit] = field(default_factory=list)
    passed_over: list[PassedOverUnit] = field(default_factory=list)
    shortfall: list[str] = field(default_factory=list)
    out_of_range: list[str] = field(default_factory=list)


def for_account(
    account: Account, fleet: Sequence[Candidate], only: Request | None = None
) -> Proposal:
    """One proposal for all that is owed, or for `only` one request's part of it."""
    plans, extra = account.wanted(only)
    credited = {unit.unit: unit for unit in account.on_plans}
    there = {assignment.unit.code for assignment in account.assignments}

    def as_counted(unit: Candidate) -> Candidate:
        unit = unit._replace(barred=unit.barred or ALREADY_ASSIGNED)
        if (counted := credited.get(unit.unit)) is None:
            return unit
        if not counted.stands_in:
            return unit._replace(capabilities=counted.capabilities, staffed=counted.staffed)
        # Selection must not move a stand-in to a slot of its own kind.
        held = account.owed.fills.get(unit.unit, ())
        staffed = max((slot.staffed for slot in held), default=0)
        return unit._replace(capabilities=names_in(held), staffed=staffed)

    fleet = from_other_stations(fleet, account.incident, [only] if only else account.wanting)
    fleet = [as_counted(unit) if unit.unit in there else unit for unit in fleet]
    return propose(fleet, plans, extra, credited.keys() | account.lent if plans else ())


def propose(
    fleet: Sequence[Candidate],
    plans: Sequence[Sequence[Item]],
    extra: Sequence[Item] = (),
    assigned: Collection[str] = (),
) -> Proposal:
    """Fill each plan in turn, crediting it with the units before; `extra` gets no credit."""
    picks: dict[str, Pick] = {}
    credited: dict[str, Pick] = {}
    shortfall: Counter[str] = Counter()
    out_of_range: Counter[str] = Counter()
    passed_over: dict[str, PassedOverUnit] = {}
    plans = plans or [()]
    for step, items in enumerate(plans, start=1):
        going = {*assigned, *picks}
        left = without_crews_of(fleet, picks) if picks else fleet
        selection = select(
            items,
            [unit for unit in left if unit.unit not in going],
            assigned=[unit._replace(barred="") for unit in fleet if unit.unit in going],
            extra=extra if step == len(plans) else (),
        )
        for pick in selection.credited:
            if pick.fills:
                why = picks[pick.unit].why if pick.unit in picks else ""
                (picks if pick.unit in picks else credited)[pick.unit] = replace(pick, why=why)
        picks |= {pick.unit: pick for pick in selection.picks}
        # Two plans that both lack a ladder lack one ladder.
        withheld = [slot for slot in selection.out_of_range if _is_reserved(slot, fleet)]
        shortfall |= Counter(map(str, [*selection.shortfall, *withheld]))
        out_of_range |= Counter(
            str(slot) for slot in selection.out_of_range if slot not in withheld
        )
        for unit in selection.passed_over:
            passed_over[unit.unit] = {
                "unit": unit.unit,
                "miles": round(unit.miles, 2),
                "reason": unit.reason,
            }
    by_code = {unit.unit: unit for unit in fleet}
    first_due = sorted(picks.values(), key=lambda pick: (by_code[pick.unit].turn, pick.seconds))
    if shortfall:  # Whatever its distance, a unit that could have gone deserves a reason.
        passed_over |= _needed_elsewhere(fleet, read(", ".join(shortfall)))
    return Proposal(
        units=[_going(pick, by_code[pick.unit]) for pick in first_due],
        credited=[_plain(pick) for pick in credited.values()],
        passed_over=[unit for code, unit in passed_over.items() if code not in picks],
        shortfall=list(shortfall.elements()),
        out_of_range=list(out_of_range.elements()),
    )


def _is_reserved(slot: Item, fleet: Sequence[Candidate]) -> bool:
    """Somebody is in range, so the slot stays owed."""
    needed = _needed_elsewhere(fleet, [slot])
    return any(unit.unit in needed and unit.fits(slot) for unit in fleet)


def _needed_elsewhere(
    fleet: Sequence[Candidate], slots: Sequence[Item]
) -> dict[str, PassedOverUnit]:
    return {
        unit.unit: {"unit": unit.unit, "miles": round(unit.miles, 2), "reason": unit.barred}
        for unit in fleet
        if unit.barred.startswith(NEEDED_FOR)
        and any(unit.fits(slot, anywhere=True) for slot in slots)
    }


def _going(pick: Pick, unit: Candidate) -> ProposedUnit:
    plain = _plain(pick, unit.leaves)
    if unit.staffed is not None:
        plain["staffed"] = unit.staffed
    if unit.delay:
        plain["delay_seconds"] = unit.delay
    if unit.by_phone:
        plain["by_phone"] = True
    return plain


def _plain(pick: Pick, leaves: str = "") -> ProposedUnit:
    plain: ProposedUnit = {
        "unit": pick.unit,
        "fills": [str(item) for item in pick.fills],
        "miles": round(pick.miles, 3),
        "seconds": round(pick.seconds, 1),
        "estimated": pick.estimated,
        "preempts": leaves or None,
    }
    if pick.why:
        plain["why"] = pick.why
    return plain

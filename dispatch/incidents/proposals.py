"""Works out which units to propose. Nothing here writes."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import TypedDict

from dispatch.incidents.fleet import Scene, candidates
from dispatch.incidents.models import Assignment, Incident, Recommendation, Request
from dispatch.incidents.models.assignments import OPEN
from dispatch.memo.queries import compiled
from dispatch.rules.notation import Item, read
from dispatch.rules.selection import Candidate, Pick, select


class ProposedUnit(TypedDict):
    unit: str
    fills: list[str]
    miles: float
    seconds: float
    estimated: bool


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


def what_if(scene: Scene, items: Sequence[Item]) -> Proposal:
    return propose(candidates(scene), [items])


def for_requests(incident: Incident, requests: Sequence[Request]) -> Proposal:
    """One proposal for all of these requests. They add up."""
    plans = [_still_wanted(r) for r in requests if r.credits_assigned]
    extra = [item for r in requests if not r.credits_assigned for item in read(r.requirements)]
    assigned: set[str] = set()
    if plans and compiled(Assignment).filter(OPEN, incident=incident).exists():
        # A silent unit whose cover was called for is not counted on.
        reliable = incident.assigned().exclude(
            replacements__state__in=[Request.State.WAITING, Request.State.DISPATCHED],
            responding_at=None,
            staged_at=None,
            on_scene_at=None,
        )
        assigned = set(reliable.values_list("unit__code", flat=True))
    fleet = candidates(Scene.of(incident)) if incident.point else []
    return propose(fleet, plans, extra, assigned)


def _still_wanted(request: Request) -> Sequence[Item]:
    """A repeated balance leaves out what had nobody in range the first time.

    Assigned units have no range limit, so one would move to that slot and call another to its own.
    """
    items = read(request.requirements)
    if request.kind != Request.Kind.BALANCE:
        return items
    earlier = request.incident.recommendations.filter(
        state=Recommendation.State.DISPATCHED, requests__requirements=request.requirements
    ).order_by("id")
    given_up = Counter(earlier.values_list("out_of_range", flat=True).first() or ())
    left = [replace(i, count=i.count - given_up[str(replace(i, count=1))]) for i in items]
    return [item for item in left if item.count > 0]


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
        selection = select(
            items,
            [unit for unit in fleet if unit.unit not in going],
            assigned=[unit._replace(barred="") for unit in fleet if unit.unit in going],
            extra=extra if step == len(plans) else (),
        )
        for pick in selection.credited:
            if pick.fills:
                (picks if pick.unit in picks else credited)[pick.unit] = pick
        picks |= {pick.unit: pick for pick in selection.picks}
        # Two plans that both lack a ladder lack one ladder.
        shortfall |= Counter(map(str, selection.shortfall))
        out_of_range |= Counter(map(str, selection.out_of_range))
        for unit in selection.passed_over:
            passed_over[unit.unit] = {
                "unit": unit.unit,
                "miles": round(unit.miles, 2),
                "reason": unit.reason,
            }
    turns = {unit.unit: unit.turn for unit in fleet}
    first_due = sorted(picks.values(), key=lambda pick: (turns[pick.unit], pick.seconds))
    return Proposal(
        units=[_plain(pick) for pick in first_due],
        credited=[_plain(pick) for pick in credited.values()],
        passed_over=[unit for code, unit in passed_over.items() if code not in picks],
        shortfall=list(shortfall.elements()),
        out_of_range=list(out_of_range.elements()),
    )


def _plain(pick: Pick) -> ProposedUnit:
    return {
        "unit": pick.unit,
        "fills": [str(item) for item in pick.fills],
        "miles": round(pick.miles, 3),
        "seconds": round(pick.seconds, 1),
        "estimated": pick.estimated,
    }

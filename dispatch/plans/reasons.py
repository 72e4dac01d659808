"""Why a plan won, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from dispatch.plans.models import Plan
from dispatch.plans.ranking import ANYWHERE, GROUP, ZONE, Circumstances, Rank, Response

_BY_KIND = {
    (ZONE, ZONE): "the smaller zone, or the one that was named, comes first",
    (ZONE, GROUP): "a zone comes before a zone group",
    (ZONE, ANYWHERE): "a zone comes before the whole jurisdiction",
    (GROUP, GROUP): "the group with fewer zones comes first",
    (GROUP, ANYWHERE): "a zone group comes before the whole jurisdiction",
}
_BY_FIELD = {
    "has_no_mode": "the mode in force comes first",
    "generations": "a jurisdiction's own plan comes before an inherited one",
    "has_no_schedule": "a schedule that is running comes first",
    "minutes_a_week": "both schedules are running, and the one with fewer hours comes first",
}


def beaten(case: Circumstances, plans: Sequence[Plan], won: Response) -> Iterator[str]:
    """Each other plan that applies, and what decided against it."""
    best = case.rank(won.plan)
    for plan in case.ranked(plans):
        if plan is won.plan or not best or not (rank := case.rank(plan)):
            continue
        if won.als and not plan.als_response_type:
            yield f"It beats {plan}, which has no ALS response."
        else:
            yield f"It beats {plan}: {_deciding(best, rank)}."


def at_other_hours(
    case: Circumstances, plans: Sequence[Plan], won: Response | None
) -> Iterator[str]:
    """The plans that would win here if their schedules were running."""
    for plan in plans:
        if plan.schedule and not case.rank(plan):
            openings = (replace(case, minute=minute) for minute in plan.schedule.hours.openings)
            rivals = [won.plan, plan] if won else [plan]
            if any(then.ranked(rivals)[:1] == [plan] for then in openings):
                yield f"{plan} is not running: its hours are {plan.schedule.in_words}."


def _deciding(best: Rank, other: Rank) -> str:
    if (best.kind, best.size) != (other.kind, other.size):
        return _BY_KIND[best.kind, other.kind]
    differing = (name for name in _BY_FIELD if getattr(best, name) != getattr(other, name))
    return _BY_FIELD.get(next(differing, ""), "they tie, and the one added first is used")

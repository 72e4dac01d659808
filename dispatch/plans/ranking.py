"""Which of one nature's plans applies. It works in memory, so previews and checks can ask too."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from dispatch.plans.models import Plan, ResponseType
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules.weekly import minute_of_week

ZONE, GROUP, ANYWHERE = range(3)


@dataclass(frozen=True)
class Response:
    """The outcome of a lookup. `als` says that the call was upgraded from BLS."""

    plan: Plan
    response_type: ResponseType
    als: bool

    def version(self) -> dict[str, Any]:
        """What a decision keeps, so that its inputs can be shown later."""
        plan = self.plan
        return {
            "plan": plan.pk,
            "plan_version": plan.version,
            "jurisdiction": plan.jurisdiction.code,
            "zone": plan.area.code if plan.area else None,
            "mode": plan.mode.code if plan.mode else None,
            **({"schedule": plan.schedule.code} if plan.schedule else {}),
            "response_type": self.response_type.pk,
            "response_type_version": self.response_type.version,
        }


class Rank(NamedTuple):
    """The lower wins, and the first difference decides."""

    kind: int
    size: int  # a zone's place among those at the point, or how many zones a group has
    has_no_mode: bool
    generations: int  # from the call's jurisdiction up to the plan's
    has_no_schedule: bool
    minutes_a_week: int


@dataclass(frozen=True)
class Circumstances:
    """All that decides a call's plan. Its plans must hold their zone groups and schedules."""

    lineage: Sequence[int]  # jurisdiction keys, nearest first
    zones: Sequence[Zone] = ()  # the smallest first
    mode_id: int | None = None
    minute: int | None = None  # of the week; with None, no schedule is running
    groups: Collection[int] = ()  # to ask about a group without naming a zone of it

    @classmethod
    def of(
        cls,
        where: Jurisdiction,
        zones: Iterable[Zone] = (),
        mode_id: int | None = None,
        moment: datetime | None = None,
    ) -> "Circumstances":
        """`zones` are those at the point. Any that does not apply in `where` is left out."""
        return cls(
            [row.pk for row in where.lineage],
            [zone for zone in zones if not zone.retired and zone.holds_in(where)],
            mode_id,
            minute_of_week(moment, where.policy.tzinfo) if moment else None,
        )

    def response(self, plans: Iterable[Plan], als: bool = False) -> Response | None:
        """As ALS, the best plan that has an ALS response gives it: a blank one inherits."""
        ranked = self.ranked(plans)
        if als:
            for plan in ranked:
                if plan.als_response_type:
                    return Response(plan, plan.als_response_type, als=True)
        return Response(ranked[0], ranked[0].response_type, als=False) if ranked else None

    def ranked(self, plans: Iterable[Plan]) -> list[Plan]:
        """Those that apply, the best first. Equals keep their order."""
        ranks = [(rank, plan) for plan in plans if (rank := self.rank(plan))]
        return [plan for _rank, plan in sorted(ranks, key=lambda pair: pair[0])]

    def rank(self, plan: Plan) -> Rank | None:
        """None for a plan that does not apply."""
        if plan.retired or plan.mode_id not in (None, self.mode_id):
            return None
        if not (place := self._place(plan)):
            return None
        minutes = 0
        if schedule := plan.schedule:
            if schedule.retired or self.minute is None or not schedule.hours.cover(self.minute):
                return None
            minutes = len(schedule.hours.days) * schedule.hours.length
        lineage, owner = self.lineage, plan.jurisdiction_id
        generations = lineage.index(owner) if owner in lineage else len(lineage)
        return Rank(*place, plan.mode_id is None, generations, schedule is None, minutes)

    def _place(self, plan: Plan) -> tuple[int, int] | None:
        if plan.zone_id:
            # A zone's plan holds wherever the zone does, which may be across a city line.
            places = (n for n, zone in enumerate(self.zones) if zone.pk == plan.zone_id)
            return next(((ZONE, place) for place in places), None)
        is_ours = plan.jurisdiction_id in self.lineage
        if not (group := plan.zone_group):
            return (ANYWHERE, 0) if is_ours else None
        # Listing a neighbor's zone in a group gives no say over the neighbor's calls.
        is_inside = (is_ours and group.pk in self.groups) or any(
            zone.code in group.members and (is_ours or zone.jurisdiction_id == plan.jurisdiction_id)
            for zone in self.zones
        )
        return (GROUP, len(group.zones)) if is_inside and not group.retired else None

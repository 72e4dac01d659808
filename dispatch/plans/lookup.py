"""Which plan applies: the zone's, else the mode's, else the jurisdiction's own, else a parent's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.plans.models import Nature, Plan, ResponseType
from dispatch.plans.modes import mode_of
from dispatch.region.models import Jurisdiction, Zone


@dataclass(frozen=True)
class Response:
    """The outcome of a lookup. `als` says that the call was upgraded from BLS."""

    plan: Plan
    response_type: ResponseType
    als: bool

    def version(self) -> dict[str, Any]:
        """What a decision keeps, so that its inputs can be shown later."""
        return {
            "plan": self.plan.pk,
            "plan_version": self.plan.version,
            "jurisdiction": self.plan.jurisdiction.code,
            "zone": self.plan.zone.code if self.plan.zone else None,
            "mode": self.plan.mode.code if self.plan.mode else None,
            "response_type": self.response_type.pk,
            "response_type_version": self.response_type.version,
        }


def choose(
    plans: Iterable[Plan],
    lineage: Sequence[int],
    zone_id: int | None,
    als: bool,
    mode_id: int | None = None,
) -> Response | None:
    """Pick among one nature's plans. `lineage` holds jurisdiction keys, nearest first."""

    def remoteness(plan: Plan) -> tuple[bool, bool, int]:
        known = plan.jurisdiction_id in lineage
        distance = lineage.index(plan.jurisdiction_id) if known else len(lineage)
        return plan.zone_id is None, plan.mode_id is None, distance

    def applies(plan: Plan) -> bool:
        if plan.mode_id not in (None, mode_id):
            return False
        # A zone's plan holds throughout the zone, which may cross a city line.
        return plan.zone_id == zone_id if plan.zone_id else plan.jurisdiction_id in lineage

    ranked = sorted((p for p in plans if not p.retired and applies(p)), key=remoteness)
    if als:
        for plan in ranked:
            if plan.als_response_type:
                return Response(plan, plan.als_response_type, als=True)
    return Response(ranked[0], ranked[0].response_type, als=False) if ranked else None


def response_for(
    nature: Nature, jurisdiction: Jurisdiction, zone: Zone | None = None, als: bool = False
) -> Response | None:
    has_modes = any(plan.mode_id for plan in _plans_of(nature.pk))
    mode = mode_of(jurisdiction) if has_modes else None
    return response_under(mode.code if mode else None, nature, jurisdiction, zone, als)


def response_under(
    mode: str | None, nature: Nature, jurisdiction: Jurisdiction, zone: Zone | None, als: bool
) -> Response | None:
    """As if the mode with this code were in force."""
    plans, lineage = _plans_of(nature.pk), [row.pk for row in jurisdiction.lineage]
    mode_id = next((plan.mode_id for plan in plans if plan.mode and plan.mode.code == mode), None)
    return choose(plans, lineage, zone.pk if zone else None, als, mode_id)


@cached_until_edit
def natures() -> dict[int, Nature]:
    return Nature.objects.in_bulk()


@cached_until_edit
def _plans_of(nature_id: int) -> list[Plan]:
    related = ("jurisdiction", "zone", "mode", "response_type", "als_response_type")
    return list(Plan.objects.filter(nature=nature_id).select_related(*related).order_by("id"))


def response_types_in(jurisdiction: Jurisdiction) -> dict[str, ResponseType]:
    """The response types that a jurisdiction can name: its own, over its parents'."""
    return _response_types(tuple(row.pk for row in jurisdiction.lineage))


@cached_until_edit
def _response_types(lineage: tuple[int, ...]) -> dict[str, ResponseType]:
    rows = ResponseType.objects.filter(jurisdiction__in=lineage, retired=False)
    farthest_first = sorted(rows, key=lambda row: -lineage.index(row.jurisdiction_id))
    return {row.code: row for row in farthest_first}

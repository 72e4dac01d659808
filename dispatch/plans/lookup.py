"""The plan that a call gets from the tables as they are. `ranking` has the order."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Protocol

from django.utils import timezone

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.geo.shapes import Point
from dispatch.plans.models import Nature, Plan, ResponseType
from dispatch.plans.modes import mode_of
from dispatch.plans.ranking import Circumstances
from dispatch.plans.ranking import Response as Response
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction, Zone


class Placed(Protocol):
    """An incident, or where one would be."""

    @property
    def jurisdiction(self) -> Jurisdiction: ...
    @property
    def named_zone(self) -> Zone | None: ...
    @property
    def point(self) -> Point | None: ...


def choose(
    plans: Iterable[Plan],
    lineage: Sequence[int],
    zone_id: int | None,
    als: bool,
    mode_id: int | None = None,
) -> Response | None:
    """Pick among one nature's plans, leaving out zone groups and schedules."""
    zones = [Zone(pk=zone_id)] if zone_id else []
    plain = (plan for plan in plans if not (plan.zone_group_id or plan.schedule_id))
    return Circumstances(lineage, zones, mode_id).response(plain, als)


def response_at(
    nature: Nature, place: Placed, als: bool = False, moment: datetime | None = None
) -> Response | None:
    return response_for(
        nature, place.jurisdiction, place.named_zone, als, point=place.point, moment=moment
    )


def response_for(
    nature: Nature,
    jurisdiction: Jurisdiction,
    zone: Zone | None = None,
    als: bool = False,
    *,
    point: Point | None = None,
    moment: datetime | None = None,
) -> Response | None:
    """Under the mode in force, and the schedules that run at `moment`, or now."""
    has_modes = any(plan.mode_id for plan in plans_of(nature.pk))
    mode = mode_of(jurisdiction) if has_modes else None
    code = mode.code if mode else None
    return response_under(code, nature, jurisdiction, zone, als, point=point, moment=moment)


def response_under(
    mode: str | None,
    nature: Nature,
    jurisdiction: Jurisdiction,
    zone: Zone | None,
    als: bool,
    *,
    point: Point | None = None,
    moment: datetime | None = None,
) -> Response | None:
    """As if the mode with this code were in force."""
    plans = plans_of(nature.pk)
    mode_id = next((plan.mode_id for plan in plans if plan.mode and plan.mode.code == mode), None)
    by_zone = any(plan.zone_id or plan.zone_group_id for plan in plans)
    zones = ground().zones_at(point, zone) if by_zone else []
    case = Circumstances.of(jurisdiction, zones, mode_id, moment or timezone.now())
    return case.response(plans, als)


@cached_until_edit
def natures() -> dict[int, Nature]:
    return Nature.objects.in_bulk()


@cached_until_edit
def plans_of(nature_id: int) -> list[Plan]:
    related = ("jurisdiction", "zone", "mode", "response_type", "als_response_type")
    plans = Plan.objects.filter(nature=nature_id).select_related("nature", "schedule", *related)
    # Not joined, since a group may list thousands of zones.
    return list(plans.prefetch_related("zone_group").order_by("id"))


def response_types_in(jurisdiction: Jurisdiction) -> dict[str, ResponseType]:
    """The response types that a jurisdiction can name: its own, over its parents'."""
    return _response_types(tuple(row.pk for row in jurisdiction.lineage))


@cached_until_edit
def _response_types(lineage: tuple[int, ...]) -> dict[str, ResponseType]:
    rows = ResponseType.objects.filter(jurisdiction__in=lineage, retired=False)
    farthest_first = sorted(rows, key=lambda row: -lineage.index(row.jurisdiction_id))
    return {row.code: row for row in farthest_first}

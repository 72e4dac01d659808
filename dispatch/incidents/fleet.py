"""The fleet as unit selection sees it: how close each unit is, and whether it can be sent."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Case, F, Q, When
from django.db.models.functions import Coalesce
from django.utils import timezone

from dispatch.geo import roads
from dispatch.incidents.aid import NEEDS_APPROVAL, Aid
from dispatch.incidents.models import Incident, UnitState
from dispatch.incidents.station_order import in_station_order
from dispatch.plans.status_names import StatusNames
from dispatch.region.ground import ground
from dispatch.region.models import Capability, Jurisdiction, Zone
from dispatch.region.models.fleet import UNRANKED, unit_type
from dispatch.rules.selection import Candidate
from dispatch.rules.statuses import AVAILABLE


@dataclass(frozen=True)
class Scene:
    """Where units are wanted: an incident, or a what-if."""

    point: tuple[float, float] | None
    jurisdiction: Jurisdiction
    zones: Sequence[Zone] = ()
    # Without a priority, no unit is taken from another call.
    priority: int | None = None
    approved_aid: Collection[int] = ()

    @classmethod
    def of(cls, incident: Incident) -> "Scene":
        zones = [incident.zone] if incident.zone else []
        priority = None if incident.is_simulated else incident.priority
        return cls(incident.point, incident.jurisdiction, zones, priority, incident.approved_aid)


def candidates(
    scene: Scene, only: Collection[str] | None = None, *, measured: bool = True
) -> list[Candidate]:
    """Every unit in service, measured from a fresh position, else from its present station.

    Dispatch asks again, under its locks, about `only` the chosen units. So what is recommended
    and what is allowed cannot differ.
    """
    fresh_for = timedelta(seconds=scene.jurisdiction.policy.position_fresh_seconds)
    fresh = Q(position_at__gte=timezone.now() - fresh_for)

    def origin(axis: str) -> Case:
        station = Coalesce(f"moved_to__{axis}", f"unit__station__{axis}")
        return Case(When(fresh, then=F(axis)), default=station)

    states = UnitState.objects.filter(
        Q(unit__retired=False, unit__station__retired=False) | Q(assignment__isnull=False)
    )
    on_calls = UnitState.objects.filter(assignment__isnull=False).exclude(unit__crew="")
    crews_out = dict(on_calls.values_list("unit__crew", "unit__code"))
    rows = (states if only is None else states.filter(unit__code__in=only)).values_list(
        *("unit__code", "unit__capabilities", "unit__rank", "unit__crew"),
        *("unit__station__jurisdiction", origin("latitude"), origin("longitude"), "status"),
        *("assignment__aoi", "assignment__incident__number", "assignment__incident__priority"),
    )
    ranks = Capability.ranks()
    zones = ground().zones_at(scene.point, *scene.zones)
    aid = Aid.at(scene.jurisdiction, zones, scene.approved_aid)
    names = StatusNames()
    travels = _travels(scene.point if measured else None, {(row[5], row[6]) for row in rows})
    fleet = []
    for code, capabilities, rank, crew, owner, north, east, status, aoi, number, priority in rows:
        if number and not (aoi and scene.priority and scene.priority < priority):
            barred = f"{names.within(owner, status)} on #{number}"
        elif crews_out.get(crew, code) != code:
            barred = f"without its crew, who are on {crews_out[crew]}"
        elif not number and status not in AVAILABLE:
            barred = names.within(owner, status)
        else:
            barred = NEEDS_APPROVAL if owner in aid.needs_approval else ""
        travel = travels[north, east]
        fleet.append(
            Candidate(
                unit=code,
                capabilities=capabilities,
                miles=travel.miles,
                seconds=travel.seconds,
                estimated=travel.estimated,
                rank=ranks.get(unit_type(capabilities, ranks), UNRANKED) if rank is None else rank,
                crew=crew,
                uncounted=owner in aid.one_way,
                barred=barred,
            )
        )
    return in_station_order(fleet, zones)


def _travels(
    point: roads.Point | None, origins: Collection[roads.Point]
) -> dict[roads.Point, roads.Travel]:
    if point is None:
        return dict.fromkeys(origins, roads.Travel(0.0, 0.0, estimated=True))
    return dict(zip(origins, roads.travel_to(point, list(origins)), strict=True))

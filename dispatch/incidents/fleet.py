"""The fleet as unit selection sees it: how close each unit is, and whether it can be sent."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Case, F, Q, When
from django.db.models.functions import Coalesce
from django.utils import timezone

from dispatch.incidents.models import Incident, UnitState
from dispatch.region.models import Capability, Jurisdiction
from dispatch.region.models.fleet import UNRANKED, unit_type
from dispatch.region.policy import Policy
from dispatch.rules.distance import estimated_seconds, miles_between
from dispatch.rules.selection import Candidate
from dispatch.rules.statuses import AVAILABLE, UnitStatus


@dataclass(frozen=True)
class Scene:
    """Where units are wanted: an incident, or a what-if."""

    point: tuple[float, float]
    jurisdiction: Jurisdiction | None = None

    @classmethod
    def of(cls, incident: Incident) -> "Scene | None":
        return cls(incident.point, incident.jurisdiction) if incident.point else None


def why_not(status: str, incident_number: str | None) -> str:
    """Why a unit cannot be sent, or nothing if it can."""
    if status in AVAILABLE:
        return ""
    words = UnitStatus(status).words
    return f"{words} on #{incident_number}" if incident_number else words


def candidates(scene: Scene) -> list[Candidate]:
    """Every unit in service, measured from a fresh position, else from its present station."""
    policy = scene.jurisdiction.policy if scene.jurisdiction else Policy()
    fresh = Q(position_at__gte=timezone.now() - timedelta(seconds=policy.position_fresh_seconds))

    def origin(axis: str) -> Case:
        station = Coalesce(f"moved_to__{axis}", f"unit__station__{axis}")
        return Case(When(fresh, then=F(axis)), default=station)

    in_service = Q(unit__retired=False, unit__station__retired=False) | Q(assignment__isnull=False)
    rows = UnitState.objects.filter(in_service).values_list(
        "unit__code",
        "unit__capabilities",
        "unit__rank",
        origin("latitude"),
        origin("longitude"),
        "status",
        "assignment__incident__number",
    )
    ranks = Capability.ranks()
    fleet = []
    for code, capabilities, rank, latitude, longitude, status, number in rows:
        miles = miles_between(*scene.point, latitude, longitude)
        fleet.append(
            Candidate(
                unit=code,
                capabilities=capabilities,
                miles=miles,
                seconds=estimated_seconds(miles),
                rank=ranks.get(unit_type(capabilities, ranks), UNRANKED) if rank is None else rank,
                barred=why_not(status, number),
            )
        )
    return fleet

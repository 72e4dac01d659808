"""The plan that a call was given when it came, and what has become of that plan since."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from dispatch.audit.changes import HistoryRow, newest_first
from dispatch.incidents.models import Incident, Request
from dispatch.plans.lookup import Response, response_at
from dispatch.plans.models import Nature, Plan, ResponseType


@dataclass(frozen=True)
class PlanAtCall:
    request: Request
    edits: list[HistoryRow]  # To the plan and its response type since, newest first.
    nature: Nature | None = None  # The plan's: the incident's may have been corrected.
    today: Response | None = None

    @property
    def version(self) -> dict[str, Any]:
        return dict(self.request.plan_version)

    @property
    def differs_today(self) -> bool:
        """By an edit, or because another plan now applies, such as an override or a mode's."""
        if self.nature is None:
            return False
        sends = self.today.response_type.requirements if self.today else ""
        return sends != self.request.requirements


def plan_at_call(incident: Incident) -> PlanAtCall | None:
    """None for a call that never asked for a plan, such as an imported one."""
    initial = list(incident.requests.filter(kind=Request.Kind.INITIAL).order_by("id"))
    if not initial:
        return None
    request, nature, als = initial[0], None, incident.als
    version, edits = request.plan_version, []
    if version:
        plans = Plan.history.filter(id=version["plan"])
        types = ResponseType.history.filter(id=version["response_type"])
        edits = newest_first(
            [
                *_since(plans, version["plan_version"]),
                *_since(types, version["response_type_version"]),
            ]
        )
        if plan := plans.filter(version=version["plan_version"]).first():
            nature = Nature.objects.filter(pk=plan.nature_id).first()
            als = plan.response_type_id != version["response_type"]
    elif len(initial) == 1:
        nature = incident.nature
    today = response_at(nature, incident, als, request.requested_at) if nature else None
    return PlanAtCall(request, edits, nature, today)


def _since(records: Any, version: int) -> Any:
    # A deletion keeps the version that it ended.
    return records.filter(Q(version__gt=version) | Q(version=version, history_type="-"))

from dispatch.plans.models.alarms import GreaterAlarm
from dispatch.plans.models.milestones import IncidentStatus, Milestone
from dispatch.plans.models.natures import Nature, ResponseCode
from dispatch.plans.models.plans import Plan, ResponseType

__all__ = [
    "GreaterAlarm",
    "IncidentStatus",
    "Milestone",
    "Nature",
    "Plan",
    "ResponseCode",
    "ResponseType",
]

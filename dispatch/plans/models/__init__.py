from dispatch.plans.models.alarms import GreaterAlarm
from dispatch.plans.models.checklists import Checklist, ChecklistItem
from dispatch.plans.models.milestones import IncidentStatus, Milestone
from dispatch.plans.models.modes import Mode, ModeSwitch
from dispatch.plans.models.natures import Nature, ResponseCode
from dispatch.plans.models.neris import NerisTime
from dispatch.plans.models.plans import Plan, ResponseType
from dispatch.plans.models.terms import RadioTerm
from dispatch.plans.models.wording import StatusName, VoiceScript

__all__ = [
    "Checklist",
    "ChecklistItem",
    "GreaterAlarm",
    "IncidentStatus",
    "Milestone",
    "Mode",
    "ModeSwitch",
    "Nature",
    "NerisTime",
    "Plan",
    "RadioTerm",
    "ResponseCode",
    "ResponseType",
    "StatusName",
    "VoiceScript",
]

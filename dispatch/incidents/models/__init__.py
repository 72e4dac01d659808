from dispatch.incidents.models.alerts import Alert
from dispatch.incidents.models.assignments import Assignment
from dispatch.incidents.models.history import Entry
from dispatch.incidents.models.incidents import Incident
from dispatch.incidents.models.requests import Recommendation, Request
from dispatch.incidents.models.timers import Heartbeat, Timer
from dispatch.incidents.models.units import UnitLog, UnitState

__all__ = [
    "Alert",
    "Assignment",
    "Entry",
    "Heartbeat",
    "Incident",
    "Recommendation",
    "Request",
    "Timer",
    "UnitLog",
    "UnitState",
]

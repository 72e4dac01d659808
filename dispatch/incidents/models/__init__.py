from dispatch.incidents.models.alerts import Alert
from dispatch.incidents.models.announcements import Announcement
from dispatch.incidents.models.assignments import Assignment
from dispatch.incidents.models.center import (
    ChangeMark,
    ConditionChange,
    CoverageDip,
    CoverageGap,
    Pass,
)
from dispatch.incidents.models.deliveries import Delivery
from dispatch.incidents.models.disclosures import Disclosure
from dispatch.incidents.models.history import Entry, Head
from dispatch.incidents.models.hospitals import Diversion
from dispatch.incidents.models.incidents import Incident
from dispatch.incidents.models.neris import NerisReport
from dispatch.incidents.models.notifications import Notification
from dispatch.incidents.models.offered_calls import OfferedCall, Seat
from dispatch.incidents.models.report_numbers import ReportCount
from dispatch.incidents.models.requests import Recommendation, Request, Waiver
from dispatch.incidents.models.tallies import Tally
from dispatch.incidents.models.timers import Heartbeat, Timer
from dispatch.incidents.models.units import CrewCount, UnitLog, UnitState
from dispatch.incidents.models.volunteers import VolunteerAnswer

__all__ = [
    "Alert",
    "Announcement",
    "Assignment",
    "ChangeMark",
    "ConditionChange",
    "CoverageDip",
    "CoverageGap",
    "CrewCount",
    "Delivery",
    "Disclosure",
    "Diversion",
    "Entry",
    "Head",
    "Heartbeat",
    "Incident",
    "NerisReport",
    "Notification",
    "OfferedCall",
    "Pass",
    "Recommendation",
    "ReportCount",
    "Request",
    "Seat",
    "Tally",
    "Timer",
    "UnitLog",
    "UnitState",
    "VolunteerAnswer",
    "Waiver",
]

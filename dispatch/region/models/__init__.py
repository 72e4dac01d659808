from dispatch.region.models.boundaries import Boundary
from dispatch.region.models.channels import Channel
from dispatch.region.models.fleet import Capability, Station, Unit
from dispatch.region.models.hospitals import Hospital
from dispatch.region.models.jurisdictions import Jurisdiction, Zone
from dispatch.region.models.neris import NerisConnection
from dispatch.region.models.notifications import CoverageMinimum, Recipient
from dispatch.region.models.pagers import Pager
from dispatch.region.models.people import Token, User
from dispatch.region.models.places import Place
from dispatch.region.models.premises import PremiseNote
from dispatch.region.models.schedules import Schedule
from dispatch.region.models.staffing import Staffing
from dispatch.region.models.trackers import UnknownTracker
from dispatch.region.models.web_push import PushSubscription, WebPush
from dispatch.region.models.zone_groups import ZoneGroup

__all__ = [
    "Boundary",
    "Capability",
    "Channel",
    "CoverageMinimum",
    "Hospital",
    "Jurisdiction",
    "NerisConnection",
    "Pager",
    "Place",
    "PremiseNote",
    "PushSubscription",
    "Recipient",
    "Schedule",
    "Staffing",
    "Station",
    "Token",
    "Unit",
    "UnknownTracker",
    "User",
    "WebPush",
    "Zone",
    "ZoneGroup",
]

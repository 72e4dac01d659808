"""How far a new center has got with moving in."""

from typing import Any

from dispatch.geo.models import Address, Centerline
from dispatch.incidents.models import Incident
from dispatch.plans.models import IncidentStatus, Nature, Plan
from dispatch.region.models import Channel, Jurisdiction, Station, Unit, User
from dispatch.region.roles import RIGHTS, Right, Role
from dispatch.training.models import DemoMark, TrialCall

_CALLTAKERS = [role for role in Role if role != Role.ADMIN and Right.WORK in RIGHTS[role]]


def _any(model: Any, **having: Any) -> bool:
    return bool(model.objects.filter(retired=False, **having).exists())


def can_recommend() -> bool:
    return _any(Plan) and _any(Unit)


def has_defaults() -> bool:
    return Channel.objects.exists() and IncidentStatus.objects.exists()


def steps_done() -> dict[str, bool]:
    """The steps that every center needs, in their order."""
    return {
        "agency": _any(Jurisdiction, timezone__gt="") and has_defaults(),
        "stations": _any(Station),
        "units": _any(Unit),
        "natures": _any(Nature),
        "plans": _any(Plan),
        "addresses": Address.objects.exists() or Centerline.objects.exists(),
        "accounts": _any(User, role__in=_CALLTAKERS),
        "test_call": TrialCall.objects.exists()
        or Incident.objects.filter(origin=Incident.Origin.LIVE).exists(),
    }


def steps_left() -> int:
    """The demo is nobody's center, so it has none."""
    return 0 if DemoMark.objects.exists() else sum(not done for done in steps_done().values())

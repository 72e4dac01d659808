"""Which mode a jurisdiction is in. A mode never passes to the jurisdictions below."""

from datetime import datetime

from dispatch.plans.models import Mode, ModeSwitch
from dispatch.region.models import Jurisdiction


def mode_of(jurisdiction: Jurisdiction, at: datetime | None = None) -> Mode | None:
    switches = ModeSwitch.objects.filter(jurisdiction=jurisdiction.pk).select_related("mode")
    last = (switches.filter(at__lte=at) if at else switches).order_by("-id").first()
    return last.mode if last else None


def in_force() -> list[ModeSwitch]:
    """The switch that put each jurisdiction in the mode that it is in now."""
    last = ModeSwitch.objects.order_by("jurisdiction_id", "-id").distinct("jurisdiction_id")
    return [switch for switch in last.select_related("jurisdiction", "mode") if switch.mode]

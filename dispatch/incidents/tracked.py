"""Which units' trackers have gone quiet."""

from django.db.models.functions import Coalesce
from django.utils import timezone

from dispatch.incidents.models import UnitState
from dispatch.region.roster import roster
from dispatch.region.trackers import trackers


def quiet_units() -> set[int]:
    """The keys of those that have a tracker and no fresh position."""
    if not trackers().units:
        return set()
    states = UnitState.objects.filter(unit__retired=False).exclude(unit__tracker="")
    post = Coalesce("moved_to", "unit__station")
    rows = list(states.values_list("unit", post, "latitude", "longitude", "position_at"))
    posts, now = roster().posts, timezone.now()
    return {
        unit
        for unit, station, north, east, at in rows
        if not posts[station].locate(north, east, at, now).reported
    }

"""What a call that is being typed could do to an open one at its place."""

from dataclasses import dataclass

from dispatch.geo.addresses.blocks import same_address
from dispatch.incidents.duplicates import FEET_PER_MILE, likely_duplicates
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Location
from dispatch.plans.models import Nature
from dispatch.rules.distance import miles_between

SAME_SPOT_FEET = 100  # for a call that has a point and no address


@dataclass(frozen=True)
class OpenCall:
    """`worth_a_pause`: it already has what an immediate dispatch would send again."""

    incident: Incident
    upgrade_to: Nature | None
    worth_a_pause: bool


def open_calls(place: Location, nature: Nature | None, *, immediate: bool) -> list[OpenCall]:
    """Newest first, but led by any that Enter pauses for, since the first has the key."""
    may_pause = immediate and nature and not nature.is_ems(place.jurisdiction.policy)
    found = [
        OpenCall(
            incident,
            upgrade_to=nature if nature and nature.priority < incident.priority else None,
            worth_a_pause=bool(may_pause and nature and _is_covered(nature, place, incident)),
        )
        for incident in likely_duplicates(place)
    ]
    return sorted(found, key=lambda call: not call.worth_a_pause)


def _is_covered(nature: Nature, place: Location, incident: Incident) -> bool:
    return (
        bool(nature.category)
        and nature.category == incident.nature.category
        and incident.priority <= nature.priority
        and _is_at(place, incident)
        and incident.assigned().exists()
    )


def _is_at(place: Location, incident: Incident) -> bool:
    if place.address and incident.address:
        same_city = place.jurisdiction.pk == incident.jurisdiction_id
        return same_city and same_address(place.address, incident.address)
    if not place.point or not incident.point:
        return False
    return miles_between(*place.point, *incident.point) * FEET_PER_MILE <= SAME_SPOT_FEET

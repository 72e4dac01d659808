"""The words of an announcement.

The place, channel and cautions are the incident's as it stands, so that a message that waited in
the queue never sends units to an address that has since been corrected. Only `as_read`
gives the words of the moment at which it was voiced.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

from django.db.models import QuerySet

from dispatch.incidents.models import Announcement, Assignment, Incident, Request
from dispatch.incidents.showing import show_personal
from dispatch.plans.lookup import response_types_in
from dispatch.plans.models import ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.models import Capability, Station, Unit
from dispatch.region.models.fleet import UNRANKED, unit_type
from dispatch.rules import voice
from dispatch.rules.spoken_addresses import spoken_address
from dispatch.rules.spoken_numbers import digit_by_digit, in_groups


def voice_queue() -> QuerySet[Announcement]:
    """What waits to be read on Channel 1: the highest priority first, then the oldest."""
    queued = Announcement.objects.filter(state=Announcement.State.QUEUED)
    with_call = queued.select_related("incident__nature", "incident__channel")
    return with_call.order_by("incident__priority", "id")


def voice_script(incident: Incident, reader: Actor | None = None) -> str:
    """The incident's current script; nothing before the first dispatch."""
    return current_script(incident.announcements.all(), reader)


def current_script(made: Iterable[Announcement], reader: Actor | None = None) -> str:
    standing = [each for each in made if each.state != Announcement.State.WITHDRAWN]
    return words(standing[-1], reader) if standing else ""


def words(announcement: Announcement, reader: Actor | None = None, *, as_read: bool = False) -> str:
    """With the patient's details only for a reader who may see them."""
    incident, parts = announcement.incident, announcement.parts
    present = call_parts(incident, parts)
    parts = present | parts if as_read else parts | present
    said = details(incident) if "{details}" in announcement.wording else ""
    if said and reader and show_personal(reader, incident.pk):
        parts["details"] = said
    spoken = voice.speak(
        announcement.wording, parts, 1 if announcement.busy else announcement.times
    )
    return f"Update. {spoken}" if announcement.is_update else spoken


def details(incident: Incident) -> str:
    return voice.spoken_details(incident.patient or incident.comments)


def call_parts(incident: Incident, of_dispatch: Mapping[str, str]) -> dict[str, str]:
    cautions = [
        "stage for police" if incident.awaiting_police else "",
        "Code 2" if incident.response_code == ResponseCode.CODE_2 else "",
        of_dispatch["staging"],
    ]
    return {
        "cautions": ", ".join(filter(None, cautions)),
        "channel": incident.channel.code if incident.channel else "",
        "nature": incident.nature.description,
        "call_type": voice.mid_sentence(incident.nature.description),
        "determinant": incident.determinant,
        "location": incident.location,
        "address": spoken_address(incident.address, in_groups) or incident.location,
        "address_digits": spoken_address(incident.address, digit_by_digit) or incident.location,
        "business": incident.business,
        "cross_streets": spoken_address(incident.cross_streets, in_groups),
        "map_page": digit_by_digit(incident.map_page),
    }


def unit_parts(assignments: Sequence[Assignment]) -> dict[str, str]:
    ranks = Capability.ranks()
    moved_up = [each for each in assignments if each.station_id != each.unit.station_id]
    stations = Station.objects.in_bulk([each.station_id for each in moved_up])
    said = {each.unit: each.unit.spoken for each in assignments}
    for each in moved_up:
        said[each.unit] += f" out of {stations[each.station_id]}"

    def by_type(unit: Unit) -> tuple[int, list[int]]:
        rank = ranks.get(unit_type(unit.capabilities, ranks), UNRANKED)
        return rank, [int(number) for number in re.findall(r"[0-9]+", unit.code)]

    return {
        "units": ", ".join(said.values()),
        "units_by_type": voice.listed([said[unit] for unit in sorted(said, key=by_type)]),
    }


def dispatch_parts(incident: Incident, requests: Iterable[Request]) -> dict[str, str]:
    kinds = dict.fromkeys(_assignment(incident, request) for request in requests)
    staging = ""
    if incident.staging_place:
        staging = f"Level II staging at {incident.staging_place}"
        staging += f" on channel {incident.staging_channel}"
    return {"assignment": " and ".join(filter(None, kinds)), "staging": staging}


def _assignment(incident: Incident, request: Request) -> str:
    if request.kind == Request.Kind.GREATER_ALARM:
        return request.label
    if not request.credits_assigned:
        return request.get_kind_display()
    response_type = response_types_in(incident.jurisdiction).get(request.response_type)
    return (response_type.name if response_type else "") or request.response_type

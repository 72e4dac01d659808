"""What a half-typed call would get, and what is known of its place. Nothing here writes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.utils import timezone

from dispatch.consoles.address_field import typed_place
from dispatch.consoles.call_form import typed_nature
from dispatch.consoles.open_calls import OpenCall, open_calls
from dispatch.incidents.duplicates import earlier_calls
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Location, jurisdiction_at
from dispatch.incidents.recommend.fleet import Scene
from dispatch.incidents.recommend.proposals import Proposal
from dispatch.incidents.recommend.reservations import what_if
from dispatch.plans.rspreq import Answer, rspreq
from dispatch.region.models import Jurisdiction
from dispatch.rules import weekly
from dispatch.rules.clock_times import read_coming_time
from dispatch.rules.errors import Refused
from dispatch.rules.notation import read

MOST_DUPLICATES = 5


@dataclass
class Outlook:
    place: Location | None = None
    plan: Answer | None = None
    proposal: Proposal | None = None
    immediate: bool = False
    open_calls: list[OpenCall] = field(default_factory=list)
    earlier: list[Incident] = field(default_factory=list)

    @property
    def duplicates(self) -> list[Incident]:
        return [call.incident for call in self.open_calls]


def outlook(typed: Mapping[str, Any]) -> Outlook:
    """Whatever is not yet understood is left out: the calltaker is still typing."""
    place, nature = typed_place(typed), typed_nature(typed.get("nature"))
    immediate = bool(nature and (nature.immediate or typed.get("immediate")))
    later = str(typed.get("due_at", "")).strip()
    seen = Outlook(place, immediate=immediate and not later)
    if place and not later:
        seen.open_calls = open_calls(place, nature, immediate=seen.immediate)[:MOST_DUPLICATES]
    if place:
        seen.earlier = earlier_calls(place, besides=seen.duplicates)
    if nature is None:
        return seen
    with suppress(Refused):
        jurisdiction = place.jurisdiction if place else jurisdiction_at(None)
        zones = [place.zone] if place and place.zone else []
        zone = zones[0].code if zones else ""
        als, point = bool(typed.get("als")), place.point if place else None
        hour = _hour_due(later, jurisdiction)
        seen.plan = rspreq(nature.code, jurisdiction.code, zone=zone, als=als, at=hour, point=point)
        if place and place.target:
            scene = Scene(
                place.target, jurisdiction, zones, nature.priority, by_box=place.is_by_box
            )
            seen.proposal = what_if(scene, read(seen.plan.requirements))
    return seen


def _hour_due(typed: str, where: Jurisdiction) -> str:
    """A scheduled call gets the plan of the hour at which it starts."""
    clock = where.policy.tzinfo
    if typed:
        with suppress(Refused):
            due_at = read_coming_time(typed, clock, timezone.now())
            return weekly.in_words(weekly.minute_of_week(due_at, clock))
    return ""

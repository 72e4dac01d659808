"""What a half-typed call would get, and what is known of its place. Nothing here writes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django import forms

from dispatch.consoles.call_form import NatureField
from dispatch.incidents.duplicates import earlier_calls, likely_duplicates
from dispatch.incidents.fleet import Scene
from dispatch.incidents.forms.call import WhereaboutsForm
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Location, jurisdiction_at, locate
from dispatch.incidents.proposals import Proposal, what_if
from dispatch.plans.models import Nature
from dispatch.plans.rspreq import Answer, rspreq
from dispatch.rules.errors import Refused
from dispatch.rules.notation import read

MOST_DUPLICATES = 5


@dataclass
class Outlook:
    place: Location | None = None
    plan: Answer | None = None
    proposal: Proposal | None = None
    immediate: bool = False
    duplicates: list[Incident] = field(default_factory=list)
    earlier: list[Incident] = field(default_factory=list)


def outlook(typed: Mapping[str, Any]) -> Outlook:
    """Whatever is not yet understood is left out: the calltaker is still typing."""
    place = _place(typed)
    seen = Outlook(place)
    if place:
        seen.duplicates = likely_duplicates(place)[:MOST_DUPLICATES]
        seen.earlier = earlier_calls(place, besides=seen.duplicates)
    with suppress(forms.ValidationError, Refused):
        nature: Nature = NatureField().clean(typed.get("nature"))
        jurisdiction = place.jurisdiction if place else jurisdiction_at(None)
        zones = [place.zone] if place and place.zone else []
        zone = zones[0].code if zones else ""
        seen.plan = rspreq(nature.code, jurisdiction.code, zone=zone, als=bool(typed.get("als")))
        seen.immediate = nature.immediate or bool(typed.get("immediate"))
        if place and place.point:
            scene = Scene(place.point, jurisdiction, zones, nature.priority)
            seen.proposal = what_if(scene, read(seen.plan.requirements))
    return seen


def _place(typed: Mapping[str, Any]) -> Location | None:
    form = WhereaboutsForm(typed)
    with suppress(Refused):
        return locate(form.whereabouts()) if form.is_valid() else None
    return None

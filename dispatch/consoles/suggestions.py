"""What a combobox offers for the text typed so far. See static/console/combobox.js."""

from typing import NotRequired, TypedDict

from django.db.models import Q

from dispatch.geo.addresses import complete
from dispatch.geo.addresses.offers import told_apart
from dispatch.incidents.models import Incident
from dispatch.incidents.recommend.fleet import Scene, candidates
from dispatch.plans.nature_search import ranked, words
from dispatch.region.models import Place
from dispatch.rules.candidates import closeness

MOST = 10


class Suggestion(TypedDict):
    value: str
    label: str
    detail: str
    point: NotRequired[tuple[float, float]]


def natures(typed: str) -> list[Suggestion]:
    return [
        {"value": nature.code, "label": nature.description, "detail": f"P{nature.priority}"}
        for nature in ranked(typed)[:MOST]
    ]


def places(typed: str) -> list[Suggestion]:
    """Common places, then addresses. A point goes with an address that two places share."""
    matches = complete(typed.replace("\x00", " "))
    offered = _common_places(typed)[: MOST // 2 if matches else MOST]
    for match, apart in zip(matches, told_apart(matches), strict=True):
        offered.append({"value": apart.label, "label": match.caveat, "detail": ""})
        if apart != match:
            offered[-1]["point"] = match.latitude, match.longitude
    return offered[:MOST]


def _common_places(typed: str) -> list[Suggestion]:
    asked = words(typed)
    found = Place.objects.filter(
        *(Q(name__icontains=word) | Q(address__icontains=word) for word in asked), retired=False
    ).select_related("jurisdiction")
    return [
        {"value": place.name, "label": place.address, "detail": place.jurisdiction.code}
        for place in (found[:MOST] if asked else ())
    ]


def units(incident: Incident, typed: str) -> list[Suggestion]:
    """Those that can be sent, by call sign or capability, closest first."""
    asked = typed.strip().upper()
    fitting = [
        unit
        for unit in candidates(Scene.of(incident))
        if not unit.barred and (unit.unit.startswith(asked) or asked in unit.capabilities)
    ]
    fitting.sort(key=lambda unit: (unit.unit != asked, closeness(unit), unit.unit))
    return [
        {
            "value": unit.unit,
            "label": " ".join(unit.capabilities),
            "detail": f"{unit.miles:.1f} mi" if incident.target else "",
        }
        for unit in fitting[:MOST]
    ]

"""What a combobox offers for the text typed so far. See static/console/combobox.js."""

import re
from typing import NotRequired, TypedDict

from django.db.models import Q

from dispatch.geo.addresses import complete
from dispatch.incidents.fleet import Scene, candidates
from dispatch.incidents.models import Incident
from dispatch.plans.models import Nature
from dispatch.region.models import Place
from dispatch.rules.candidates import closeness

MOST = 10


class Suggestion(TypedDict):
    value: str
    label: str
    detail: str
    point: NotRequired[tuple[float, float]]


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def natures(typed: str) -> list[Suggestion]:
    """The code itself, the description itself, codes that begin so, then words in any order."""
    asked, code = _words(typed), typed.strip().upper()

    def rank(nature: Nature) -> int | None:
        described = _words(nature.description)
        about = [*described, *_words(f"{nature.code} {nature.category}")]
        tests = (
            nature.code == code,
            described == asked,
            nature.code.startswith(code),
            all(any(word.startswith(each) for word in described) for each in asked),
            all(any(word.startswith(each) for word in about) for each in asked),
        )
        return tests.index(True) if any(tests) else None

    ranked = [
        (place, len(nature.description), nature.code, nature)
        for nature in (Nature.objects.filter(retired=False) if asked else ())
        if (place := rank(nature)) is not None
    ]
    return [
        {"value": nature.code, "label": nature.description, "detail": f"P{nature.priority}"}
        for *_order, nature in sorted(ranked)[:MOST]
    ]


def places(typed: str) -> list[Suggestion]:
    """Common places, then addresses. A point goes with an address that two places share."""
    matches = complete(typed.replace("\x00", " "))
    labels = [match.label for match in matches]
    offered = _common_places(typed)[: MOST // 2 if matches else MOST]
    for match in matches:
        offered.append({"value": match.label, "label": match.caveat, "detail": ""})
        if labels.count(match.label) > 1:
            offered[-1]["point"] = match.latitude, match.longitude
    return offered[:MOST]


def _common_places(typed: str) -> list[Suggestion]:
    asked = _words(typed)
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
            "detail": f"{unit.miles:.1f} mi" if incident.point else "",
        }
        for unit in fitting[:MOST]
    ]

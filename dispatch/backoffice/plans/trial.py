"""Try it here: what the requirements on a form, saved or not, would send to a place now."""

import re
from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.template.response import TemplateResponse

from dispatch.incidents.placing import Location, Whereabouts, locate
from dispatch.incidents.recommend.fleet import Scene
from dispatch.incidents.recommend.reservations import what_if
from dispatch.plans.checks_fleet import counted
from dispatch.plans.lookup import plans_of, response_at
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.ranking import Circumstances
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction, Place, Schedule, Station, Zone, ZoneGroup
from dispatch.rules import notation
from dispatch.rules.errors import NotUnderstood, Refused, nearest

_DEGREES = r"([-+]?[0-9]{1,3}(?:[.,][0-9]+)?)°?"
_COORDINATES = re.compile(rf"\(?{_DEGREES}(?:\s*[,;]\s*|\s+){_DEGREES}\)?")
HOW = "Give a known place, a station, or a latitude and longitude."


class TrialForm(forms.Form):
    """A place, and the fields of the form being edited."""

    place = forms.CharField(max_length=200, error_messages={"required": HOW})
    requirements = forms.CharField(required=False)
    response_type = forms.ModelChoiceField(ResponseType.objects.all(), required=False)
    nature = forms.ModelChoiceField(Nature.objects.all(), required=False)
    jurisdiction = forms.ModelChoiceField(Jurisdiction.objects.all(), required=False)
    zone = forms.ModelChoiceField(Zone.objects.all(), required=False)
    zone_group = forms.ModelChoiceField(ZoneGroup.objects.all(), required=False)
    schedule = forms.ModelChoiceField(Schedule.objects.all(), required=False)
    mode = forms.ModelChoiceField(Mode.objects.all(), required=False)

    def clean(self) -> None:
        # A row that is only in a draft is unknown here. Typed requirements can be tried without.
        if self.cleaned_data.get("requirements"):
            for name in self.errors.keys() - {"place"}:
                del self.errors[name]
                self.cleaned_data[name] = None

    def outcome(self) -> dict[str, Any]:
        data = self.cleaned_data
        nature, picked = data["nature"], data["response_type"]
        items = Vocabulary.load().parse(data["requirements"])
        if picked and not items:
            items = notation.read(picked.requirements)
        at = find(data["place"])
        zones, priority = [at.zone] if at.zone else [], nature and nature.priority
        scene = Scene(at.target, at.jurisdiction, zones, priority, by_box=at.is_by_box)
        proposal = what_if(scene, items)
        outcome = {
            "at": at,
            "nature": nature,
            "proposal": proposal,
            "shortfall": counted(notation.read(", ".join(proposal.shortfall))),
            "out_of_range": counted(notation.read(", ".join(proposal.out_of_range))),
        }
        if nature and data["jurisdiction"]:
            outcome["elsewhere"] = not self._applies(at)
        if nature and (saved := response_at(nature, at)):
            today = what_if(scene, notation.read(saved.response_type.requirements))
            was, now = ([unit["unit"] for unit in each.units] for each in (today, proposal))
            outcome |= {
                "saved": saved.plan,
                "added": [unit for unit in now if unit not in was],
                "dropped": [unit for unit in was if unit not in now],
            }
        return outcome

    def _applies(self, at: Location) -> bool:
        """Whether a call there would get this plan, once saved and during its mode and hours."""
        names = ("nature", "jurisdiction", "zone", "zone_group", "mode", "schedule")
        key = {name: self.cleaned_data[name] for name in names}
        tried = Plan(**key, response_type=ResponseType())
        # Of equals the first is chosen, so the form stands in for its own saved row.
        plans = [tried, *plans_of(tried.nature.pk)]
        case = Circumstances.of(
            at.jurisdiction, ground().zones_at(at.point, at.zone), tried.mode_id
        )
        minutes = tried.schedule.hours.openings if tried.schedule else [None]
        chosen = (replace(case, minute=minute).response(plans) for minute in minutes)
        return any(each and each.plan is tried for each in chosen)


def find(text: str) -> Location:
    """Unlike a real call, a trial can wait for a place that is sure."""
    if match := _COORDINATES.fullmatch(text.replace("\u2212", "-")):
        north, east = (float(number.replace(",", ".")) for number in match.groups())
        at = locate(Whereabouts(text, north, east))
        if not at.location_verified:
            raise NotUnderstood(
                f"{text} is far from every station. Give the latitude first, and mind the sign."
            )
        return at
    at = locate(Whereabouts(text))
    if at.target:
        return at
    if at.is_by_box:
        raise NotUnderstood(f"{at.address} has no station order, outline or radius to measure to.")
    code = notation.normal_code(text).removeprefix("STATION").strip()
    named = Station.objects.filter(Q(code=code) | Q(name__iexact=text), retired=False)
    if station := named.first():
        return locate(Whereabouts(station=station))
    known = {name.upper(): name for name in place_names()}
    near = " or ".join(known[name] for name in nearest(text, known))
    raise NotUnderstood(f'Unknown place "{text}". {f"Did you mean {near}?" if near else HOW}')


def place_names() -> list[str]:
    rows = [*Place.objects.filter(retired=False), *Station.objects.filter(retired=False)]
    return [str(row) for row in rows]


def trial(request: HttpRequest) -> HttpResponse:
    form = TrialForm(request.GET)
    context: dict[str, Any]
    try:
        context = form.outcome() if form.is_valid() else {"errors": form.errors.values()}
    except Refused as refusal:
        context = {"errors": [[str(refusal)]]}
    return TemplateResponse(request, "admin/plans/trial_outcome.html", context)


def trial_panel(row: Any) -> str:
    """The saved values stand in for the fields that a read-only form lacks."""
    filled = [name for name in TrialForm.base_fields if getattr(row, name, None)]
    saved = {name: row.serializable_value(name) for name in filled}
    return render_to_string("admin/plans/trial.html", {"places": place_names(), "saved": saved})

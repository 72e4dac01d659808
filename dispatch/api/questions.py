"""The input of the routes that have no action form."""

from dataclasses import asdict
from typing import Any

from django import forms

from dispatch.commands.line import LINE_LIMIT
from dispatch.incidents.forms import fields
from dispatch.incidents.placing import jurisdiction_at, plan_zone
from dispatch.incidents.recommend.fleet import Scene
from dispatch.incidents.recommend.reservations import what_if
from dispatch.plans.lookup import response_for
from dispatch.plans.models import Nature
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules import notation
from dispatch.rules.people import People


class LineForm(forms.Form):
    line = forms.CharField(max_length=LINE_LIMIT, help_text="As typed on the CAD command line.")


class RspreqForm(forms.Form):
    nature = forms.CharField(max_length=64, help_text="A code, or words of a description.")
    jurisdiction = forms.CharField(max_length=64)
    zone = forms.CharField(max_length=64, required=False, help_text="A zone, or a zone group.")
    latitude = forms.FloatField(min_value=-90, max_value=90, required=False)
    longitude = forms.FloatField(min_value=-180, max_value=180, required=False)
    als = forms.BooleanField(required=False, help_text="The response when sent as ALS.")
    at = forms.CharField(
        max_length=40,
        required=False,
        help_text=(
            "A past date or time in ISO 8601. With no offset, in the jurisdiction's zone. "
            "Or a time of the week, such as `tue 22:00`, for today's plans at that hour."
        ),
    )

    def clean(self) -> None:
        data = self.cleaned_data
        north, east = data.pop("latitude", None), data.pop("longitude", None)
        if not self.errors and (north is None) != (east is None):
            raise forms.ValidationError("Give both the latitude and the longitude.")
        data["point"] = None if north is None else (north, east)


class WhatIfForm(forms.Form):
    latitude = fields.latitude()
    longitude = fields.longitude()
    requirements = forms.CharField(required=False, help_text="In the notation; or give a nature.")
    nature = fields.CodeOf(Nature, required=False)
    jurisdiction = fields.CodeOf(Jurisdiction, required=False, help_text="Blank: from the place.")
    zone = fields.CodeOf(Zone, required=False)
    als = forms.BooleanField(required=False, help_text="The nature's response when sent as ALS.")

    def clean_requirements(self) -> tuple[notation.Item, ...]:
        text = self.cleaned_data["requirements"]
        with fields.as_field_error():
            return Vocabulary.load().parse(text) if text else ()

    def clean(self) -> None:
        data = self.cleaned_data
        if not self.errors and bool(data["requirements"]) == bool(data["nature"]):
            raise forms.ValidationError("Give either the requirements or a nature.")

    def recommendation(self) -> dict[str, Any]:
        data = self.cleaned_data
        point, zone, nature = (data["latitude"], data["longitude"]), data["zone"], data["nature"]
        items = data["requirements"]
        where = data["jurisdiction"] or (zone.jurisdiction if zone else jurisdiction_at(point))
        if nature and (response := response_for(nature, where, zone, data["als"], point=point)):
            items = notation.read(response.response_type.requirements)
        zone = zone or plan_zone(ground().zones_for(where, point))
        scene = Scene(point, where, [zone] if zone else [], nature.priority if nature else None)
        proposal = what_if(scene, items)
        people = People.on(proposal.units)
        return {"id": None, "computed_by": "web", "people": people, **asdict(proposal)}

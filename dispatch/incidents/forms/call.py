from typing import Any

from django import forms

from dispatch.incidents.actions.calls.entering import Call, enter_call
from dispatch.incidents.forms import fields
from dispatch.incidents.models import Incident
from dispatch.incidents.phone_places import with_phone
from dispatch.incidents.placing import Whereabouts
from dispatch.incidents.record.entries import TEXT_LIMIT
from dispatch.plans.models import Nature, ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction, Station, Zone


class WhereaboutsForm(forms.Form):
    address = forms.CharField(label="Address or place", max_length=200, required=False)
    latitude = fields.latitude(required=False)
    longitude = fields.longitude(required=False)
    station = fields.CodeOf(
        Station, label="Nearest station", required=False, help_text="For an unknown address."
    )
    jurisdiction = fields.CodeOf(Jurisdiction, required=False, help_text="Blank: from the place.")
    zone = fields.CodeOf(Zone, required=False, help_text="Blank: from the place. Alone: the box.")

    def whereabouts(self) -> Whereabouts:
        return Whereabouts(
            **{name: self.cleaned_data[name] for name in WhereaboutsForm.base_fields}
        )


class CallForm(WhereaboutsForm):
    nature = fields.CodeOf(Nature)
    callback = forms.CharField(max_length=40, required=False)
    comments = forms.CharField(
        max_length=TEXT_LIMIT, required=False, widget=forms.Textarea({"rows": 2})
    )
    patient = forms.CharField(max_length=300, required=False, help_text="Age, sex, complaint.")
    business = forms.CharField(max_length=100, required=False)
    cross_streets = forms.CharField(max_length=200, required=False)
    map_page = forms.CharField(max_length=20, required=False)
    determinant = forms.CharField(label="EMD determinant", max_length=20, required=False)
    als = forms.BooleanField(label="Send as ALS", required=False)
    response_code = forms.ChoiceField(
        choices=[("", "By nature"), *ResponseCode.choices], required=False
    )
    immediate = forms.BooleanField(label="Immediate dispatch", required=False)
    freeway = forms.BooleanField(label="On a freeway", required=False)
    school = forms.BooleanField(label="At a school", required=False)
    received_at = forms.DateTimeField(label="Call arrived", required=False)
    answered_at = forms.DateTimeField(label="Call answered", required=False)
    due_at = forms.DateTimeField(label="Scheduled for", required=False)
    key = forms.CharField(max_length=100, required=False, widget=forms.HiddenInput)
    offered_call = fields.OfferedCallField(required=False, widget=forms.HiddenInput)

    def whereabouts(self) -> Whereabouts:
        told, offered = super().whereabouts(), self.cleaned_data.get("offered_call")
        return with_phone(told, offered) if offered else told

    def call(self) -> Call:
        details: dict[str, Any] = {
            name: value
            for name, value in self.cleaned_data.items()
            if name in CallForm.base_fields and name not in WhereaboutsForm.base_fields
        }
        caller_name = self.cleaned_data.get("caller_name", "")
        return Call(where=self.whereabouts(), caller_name=caller_name, **details)

    def enter(self, actor: Actor) -> Incident:
        return enter_call(actor, self.call())

import math
from dataclasses import asdict, replace
from typing import Any

from django import forms
from rest_framework import serializers, status

from dispatch.api.binding import validated
from dispatch.api.views.base import PostView
from dispatch.connections import pidf
from dispatch.incidents.actions.calls.offering import Offer, offer_call
from dispatch.incidents.forms import fields
from dispatch.region.roles import Right
from dispatch.rules.caller_fixes import Fix
from dispatch.rules.distance import meters_between


class OfferForm(forms.Form):
    """Offer a call from the phone system, or update it. A field left out stays as it was."""

    call_id = forms.CharField(max_length=200, help_text="Never used for another call.")
    position = forms.CharField(max_length=40, required=False, help_text="The calltaker's.")
    callback = forms.CharField(max_length=40, required=False)
    caller_name = forms.CharField(max_length=100, required=False)
    address = forms.CharField(max_length=200, required=False)
    latitude = fields.latitude(required=False)
    longitude = fields.longitude(required=False)
    radius_meters = forms.FloatField(min_value=0, max_value=10**7, required=False)
    method = forms.CharField(max_length=60, required=False, help_text="Such as GPS, or Cell.")
    pidf_lo = forms.CharField(required=False, help_text="A PIDF-LO document, as text.")
    abandoned = forms.BooleanField(required=False, help_text="The caller hung up unanswered.")

    def clean(self) -> None:
        point = [self.cleaned_data.get(name) for name in ("latitude", "longitude")]
        if point.count(None) == 1 and not self.errors:
            self.add_error("longitude", "Give both the latitude and the longitude.")

    def offer(self) -> Offer:
        data = self.cleaned_data
        reading = pidf.read(data["pidf_lo"]) if data["pidf_lo"] else pidf.Reading()
        names = ("call_id", "position", "callback", "caller_name", "abandoned")
        told = {name: data[name] for name in names}
        return Offer(**told, fix=self._over(reading.fix), problem=reading.problem)

    def _over(self, fix: Fix) -> Fix:
        """The plain fields outrank the document's."""
        data = self.cleaned_data
        if any(point := (data["latitude"], data["longitude"])):  # 0, 0 stands for no fix.
            radius = fix.radius_meters
            if radius and fix.point:  # It must still cover the document's shape.
                radius += math.ceil(meters_between(point, fix.point))
            fix = replace(fix, latitude=point[0], longitude=point[1], radius_meters=radius)
        given = {name: data[name] for name in ("address", "radius_meters", "method") if data[name]}
        return replace(fix, **given)


class OfferedCallSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(help_text="For `offered_call`, when the call is entered.")
    callback = serializers.CharField()
    address = serializers.CharField()
    latitude = serializers.FloatField(allow_null=True)
    longitude = serializers.FloatField(allow_null=True)
    radius_meters = serializers.FloatField(allow_null=True)
    warning = serializers.CharField(help_text="Why the place is not the caller's own.")
    problem = serializers.CharField(help_text="Why `pidf_lo` was not read.")
    incident = serializers.CharField(allow_null=True, help_text="Its number, once it has one.")


class OfferedCalls(PostView):
    serializer_class = OfferedCallSerializer
    form_class = OfferForm
    success_status = status.HTTP_201_CREATED

    def perform(self) -> dict[str, Any]:
        self.actor.require(Right.WORK)
        call = offer_call(self.actor, validated(OfferForm(), self.body).offer())
        return asdict(call.latest) | {
            "id": call.pk,
            "callback": call.callback if call.shows_personal_to(self.actor) else "",
            "warning": call.latest.warning,
            "problem": call.problem,
            "incident": call.incident.number if call.incident else None,
        }

"""The address field of New call and Change location. See static/console/address-field.js."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.urls import reverse

from dispatch.incidents.forms.call import WhereaboutsForm
from dispatch.incidents.forms.fields import OfferedCallField
from dispatch.incidents.models import Incident
from dispatch.incidents.phone_places import with_phone
from dispatch.incidents.placing import CITY_GUESSED, Location, is_area, locate
from dispatch.region.boxes import box_named
from dispatch.region.models import Place
from dispatch.rules.errors import Refused


def offer_places(address: forms.Field) -> None:
    # No first suggestion is taken here: an unknown address must never turn into a known one.
    address.widget.attrs |= {"list": "places", "data-suggest": reverse("suggest-places")}
    address.help_text = "An address, a corner or a place, as the caller says it; or BOX 12."


def typed_place(typed: Mapping[str, Any]) -> Location | None:
    """None while what is typed is not understood."""
    form = WhereaboutsForm(typed)
    with suppress(Refused, forms.ValidationError):
        if form.is_valid():
            told = form.whereabouts()
            offered = OfferedCallField(required=False).clean(typed.get("offered_call"))
            return locate(with_phone(told, offered) if offered else told)
    return None


def change_of_location(form: forms.Form, incident: Incident) -> dict[str, Any]:
    """Ready the Change location form, and give what its page shows beside it."""
    offer_places(form.fields["address"])
    form.fields["address"].widget.attrs["autofocus"] = True
    said = incident.address and not box_named(incident.address) and not is_area(incident.address)
    if said and not incident.location_verified:
        # What the caller said is still to be placed, so a click on the map must not lose it.
        no_city = CITY_GUESSED in incident.location_flag or "," in incident.address
        city = "" if no_city else f", {incident.jurisdiction.name}"
        form.initial["address"] = incident.address + city
    return {
        "place": typed_place(form.data if form.is_bound else form.initial),
        "places": Place.objects.filter(retired=False),
    }

"""Call entry as a calltaker types it."""

import hashlib
from typing import Any

from django import forms
from django.urls import reverse
from django.utils import timezone

from dispatch.consoles.address_field import offer_places
from dispatch.consoles.clocks import read_time
from dispatch.incidents.forms.call import CallForm
from dispatch.incidents.forms.fields import CodeOf
from dispatch.incidents.models import OfferedCall
from dispatch.incidents.placing import locate
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.rules.clock_times import read_coming_time
from dispatch.rules.errors import NotUnderstood


class NatureField(CodeOf):
    """A code or, failing that, the whole description of exactly one nature."""

    def __init__(self) -> None:
        super().__init__(Nature, help_text="A code, or words to search for.")

    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except forms.ValidationError:
            words = " ".join(str(value or "").replace("\x00", " ").split())
            described = Nature.objects.filter(description__iexact=words, retired=False)[:2]
            if len(described) != 1:
                raise
            return described[0]


def typed_nature(text: Any) -> Nature | None:
    """None if it is not understood."""
    try:
        nature: Nature = NatureField().clean(text)
    except forms.ValidationError:
        return None
    return nature


class ConsoleCallForm(CallForm):
    nature = NatureField()
    received_at = forms.CharField(  # type: ignore[assignment]
        label="Call arrived", max_length=40, required=False, help_text="Blank: when answered."
    )
    answered_at = forms.CharField(  # type: ignore[assignment]
        label="Call answered", max_length=40, required=False, help_text="Blank: when you began."
    )
    due_at = forms.CharField(  # type: ignore[assignment]
        label="Scheduled for", max_length=40, required=False, help_text="Blank: now."
    )
    # Stamped at the first keystroke, since the page may have stood idle for an hour.
    began_at = forms.DateTimeField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["nature"].widget.attrs |= {
            "list": "natures",
            "autofocus": True,
            "data-suggest": reverse("suggest-natures"),
            "data-take-first": True,
        }
        offer_places(self.fields["address"])

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return
        zone = locate(self.whereabouts()).jurisdiction.policy.tzinfo
        for name in ("received_at", "answered_at"):
            try:
                data[name] = read_time(data[name], zone)
            except forms.ValidationError as error:
                self.add_error(name, error)
        try:
            due = data["due_at"]
            data["due_at"] = read_coming_time(due, zone, timezone.now()) if due else None
        except NotUnderstood as refusal:
            self.add_error("due_at", str(refusal))
        began_at = data.pop("began_at")
        data["answered_at"] = data.get("answered_at") or began_at
        if data["key"]:
            # Going back to a used form and typing another call must not find the first.
            call = f"{data['key']} {data['nature']} {self.whereabouts()} {due}".rstrip()
            data["key"] = hashlib.sha256(call.encode()).hexdigest()


class OfferedCallForm(ConsoleCallForm):
    caller_name = forms.CharField(label="Caller's name", max_length=100, required=False)

    @staticmethod
    def filled_from(call: OfferedCall, reader: Actor) -> dict[str, Any]:
        fix = call.best
        filled = {
            "offered_call": call.pk,
            "began_at": timezone.now().isoformat(),
            # A tower's address must not stand where the caller's is expected.
            "address": "" if fix.is_rough else fix.address,
            "latitude": fix.latitude,
            "longitude": fix.longitude,
        }
        if call.shows_personal_to(reader):
            filled |= {"callback": call.callback, "caller_name": call.caller_name}
        return filled

from typing import Any, cast

from django import forms

from dispatch.audit.lookup import by_code
from dispatch.incidents.actions.units import transporting
from dispatch.incidents.forms import fields
from dispatch.incidents.forms.base import CenterForm
from dispatch.incidents.forms.units import OnCallForm
from dispatch.incidents.hospitals import destinations
from dispatch.incidents.models import Incident
from dispatch.region.actors import Actor
from dispatch.region.models import Hospital


def _offer(field: forms.Field, point: tuple[float, float] | None) -> None:
    choices = [(each.hospital.code, str(each)) for each in destinations(point)]
    cast(forms.RadioSelect, field.widget).choices = choices


class TransportForm(OnCallForm):
    """Transport to a hospital, or change the destination. The closest to the scene is first."""

    slug, title = "transport", "Transport to a hospital"
    hospital = forms.CharField(max_length=20, widget=forms.RadioSelect)
    at = fields.really_at()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        call = Incident.objects.filter(assignments__in=self.unit.assignments.open()).first()
        self.initial["incident"] = call and call.number
        _offer(self.fields["hospital"], call.target if call else None)

    def press(self, actor: Actor) -> str:
        hospital = by_code(Hospital, self.cleaned_data["hospital"])
        return transporting.transport(actor, [self.unit], hospital, self.cleaned_data["at"])


class DivertForm(CenterForm):
    """Mark a hospital as taking no patients for a time."""

    slug, title = "divert", "Hospital diversion"
    hospital = forms.CharField(max_length=20, widget=forms.RadioSelect)
    minutes = forms.IntegerField(
        min_value=0, max_value=transporting.LONGEST_DIVERSION_MINUTES, help_text="0 ends it."
    )
    reason = forms.CharField(max_length=200, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _offer(self.fields["hospital"], None)

    def perform(self, actor: Actor) -> str:
        data = self.cleaned_data
        hospital = by_code(Hospital, data["hospital"])
        return transporting.divert(actor, hospital, data["minutes"], data["reason"])

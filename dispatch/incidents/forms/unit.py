from django import forms

from dispatch.incidents.actions import unit_statuses
from dispatch.incidents.forms import fields
from dispatch.incidents.forms.base import UnitForm
from dispatch.region.actors import Actor
from dispatch.rules.statuses import KEYS, UnitStatus


class UnitStatusForm(UnitForm):
    """Change the unit's status."""

    slug, title = "status", "Set status"
    status = forms.TypedChoiceField(
        choices=[(status.value, status.words.capitalize()) for status in KEYS.values()],
        coerce=UnitStatus,
    )

    def perform(self, actor: Actor) -> str:
        return unit_statuses.set_status(actor, [self.unit], self.cleaned_data["status"])


class UnavailableForm(UnitForm):
    """Take the unit out of service for a time."""

    slug, title = "unavailable", "Make unavailable"
    minutes = forms.IntegerField(min_value=1, max_value=unit_statuses.LONGEST_UNAVAILABLE_MINUTES)
    reason = forms.CharField(max_length=200)

    def perform(self, actor: Actor) -> str:
        return unit_statuses.make_unavailable(actor, self.unit, **self.cleaned_data)


class PositionForm(UnitForm):
    """Report where the unit is."""

    slug, title = "position", "Report position"
    latitude = fields.latitude()
    longitude = fields.longitude()

    def perform(self, actor: Actor) -> str:
        return unit_statuses.report_position(actor, self.unit, **self.cleaned_data)

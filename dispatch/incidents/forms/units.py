"""What is done to, or by, one unit."""

from abc import abstractmethod
from functools import partial
from typing import Any, cast

from django import forms
from django.utils.text import capfirst

from dispatch.incidents.actions.scene import staging
from dispatch.incidents.actions.sending import joining, releasing
from dispatch.incidents.actions.units import (
    emergencies,
    mistakes,
    move_ups,
    responding,
    unit_statuses,
)
from dispatch.incidents.forms import fields
from dispatch.incidents.forms.base import UnitForm
from dispatch.plans.models import Nature, ResponseCode
from dispatch.plans.status_names import StatusNames
from dispatch.region.actors import Actor
from dispatch.rules.statuses import KEYS, UnitStatus


def shown_incident() -> forms.CharField:
    meaning = "The number of the incident that the sender had on screen."
    return forms.CharField(
        max_length=41, required=False, widget=forms.HiddenInput, help_text=meaning
    )


class OnCallForm(UnitForm):
    """For a press that belongs to the incident on the sender's screen, if that is named."""

    incident = shown_incident()

    def perform(self, actor: Actor) -> str:
        if number := self.cleaned_data.pop("incident").removeprefix("#"):
            return mistakes.while_on(actor, self.unit, number, partial(self.press, actor))
        return self.press(actor)

    @abstractmethod
    def press(self, actor: Actor) -> str:
        """Call the action with the cleaned data."""


class UnitStatusForm(OnCallForm):
    """Change the unit's status."""

    slug, title = "status", "Set status"
    status = forms.TypedChoiceField(
        choices=[(status.value, status.words.capitalize()) for status in KEYS.values()],
        coerce=UnitStatus,
    )
    at = fields.really_at()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = StatusNames()
        cast(forms.ChoiceField, self.fields["status"]).choices = [
            (status.value, capfirst(names.of(self.unit, status))) for status in KEYS.values()
        ]

    def press(self, actor: Actor) -> str:
        return unit_statuses.set_status(actor, [self.unit], **self.cleaned_data)


class UnavailableForm(OnCallForm):
    """Take the unit out of service for a time."""

    slug, title = "unavailable", "Make unavailable"
    minutes = forms.IntegerField(min_value=1, max_value=unit_statuses.LONGEST_UNAVAILABLE_MINUTES)
    reason = forms.CharField(max_length=200)

    def press(self, actor: Actor) -> str:
        return unit_statuses.make_unavailable(actor, self.unit, **self.cleaned_data)


class PositionForm(UnitForm):
    """Report where the unit is."""

    slug, title = "position", "Report position"
    latitude = fields.latitude()
    longitude = fields.longitude()
    at = forms.DateTimeField(required=False, help_text="When the fix was taken. Blank for now.")

    def perform(self, actor: Actor) -> str:
        return unit_statuses.report_position(actor, self.unit, **self.cleaned_data)


class AoiForm(OnCallForm):
    """Say whether the unit may be taken from this call for one of higher priority."""

    slug, title = "aoi", "AOI or UOI"
    flag = forms.ChoiceField(
        choices=[("aoi", "Available on incident"), ("uoi", "Unavailable on incident")]
    )

    def press(self, actor: Actor) -> str:
        return responding.set_aoi(actor, [self.unit], self.cleaned_data["flag"] == "aoi")


def code_2_or_3(**kwargs: Any) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(choices=ResponseCode.choices[:2], coerce=ResponseCode, **kwargs)


class OfficerCodeForm(OnCallForm):
    """The officer's choice of response."""

    slug, title = "response-code", "Code 2 or 3"
    code = code_2_or_3()

    def press(self, actor: Actor) -> str:
        return responding.set_officer_code(actor, [self.unit], **self.cleaned_data)


class StageForm(OnCallForm):
    """Level I staging, with the direction from the scene."""

    slug, title = "stage", "Level I staging"
    direction = forms.ChoiceField(choices=list(staging.DIRECTIONS.items()))
    at = fields.really_at()

    def press(self, actor: Actor) -> str:
        return staging.stage_level_1(actor, self.unit, **self.cleaned_data)


class AddUnitForm(UnitForm):
    """Add the unit to an incident, in addition or as a substitute."""

    slug, title = "add", "Add to an incident"
    incident = fields.IncidentField()
    instead_of = fields.UnitField(label="In place of", required=False)

    def perform(self, actor: Actor) -> str:
        return joining.add_unit(actor, self.unit, **self.cleaned_data)


class InitiateForm(UnitForm):
    """Start an incident that the unit has come upon."""

    slug, title = "initiate", "Start an incident"
    nature = fields.CodeOf(Nature)
    address = forms.CharField(max_length=200, required=False, help_text="Blank: where it is now.")

    def perform(self, actor: Actor) -> str:
        return f"{joining.start_incident(actor, self.unit, **self.cleaned_data)} entered."


class CancelForm(OnCallForm):
    """Release the unit from its incident. Nothing replaces it."""

    slug, title = "cancel", "Cancel from its incident"

    def press(self, actor: Actor) -> str:
        return releasing.cancel_units(actor, [self.unit])


class MoveUpForm(UnitForm):
    """Move the unit up to another station, or back to its own."""

    slug, title = "move", "Move up"
    station = forms.CharField(max_length=20)
    code = code_2_or_3(initial=ResponseCode.CODE_2.value)

    def perform(self, actor: Actor) -> str:
        return move_ups.move_up(actor, self.unit, **self.cleaned_data)


class EmergencyForm(UnitForm):
    """Emergency traffic. It overrides every console until someone acknowledges it."""

    slug, title = "emergency", "Emergency traffic"
    incident = shown_incident()  # Taken, and never a reason to refuse it.
    at = forms.CharField(
        max_length=40, required=False, widget=forms.HiddenInput, help_text="When it was pressed."
    )

    def perform(self, actor: Actor) -> str:
        at, shown = self.cleaned_data["at"], self.cleaned_data["incident"].removeprefix("#")
        return emergencies.emergency_traffic(actor, self.unit, at, shown)


class UndoForm(UnitForm):
    """Take back the unit's last status, a clearing included."""

    slug, title = "undo", "Undo the last status"
    incident = shown_incident()  # Taken and not checked: after a clearing, the unit is on none.
    cleared_from = forms.CharField(
        max_length=40,
        required=False,
        widget=forms.HiddenInput,
        help_text="An incident's number. Nothing is undone but the unit's clearing from it.",
    )

    def perform(self, actor: Actor) -> str:
        return mistakes.undo(actor, self.unit, self.cleaned_data["cleared_from"])

"""Getting units to an incident, and releasing them."""

from django import forms

from dispatch.incidents.actions import dispatching, releasing, supplementing
from dispatch.incidents.forms.base import IncidentForm
from dispatch.incidents.forms.fields import UnitsField
from dispatch.plans.models.alarms import LEVELS
from dispatch.region.actors import Actor


class DispatchForm(IncidentForm):
    """Send the waiting recommendation or, in its place, the named units."""

    slug, title = "dispatch", "Dispatch"
    units = UnitsField(required=False)
    reviewed = forms.IntegerField(
        required=False,
        min_value=0,
        max_value=2**62,
        widget=forms.HiddenInput,
        help_text="The id of the recommendation that was on screen. Give its units with it.",
    )

    def clean(self) -> None:
        # A page sends no `units` when every box is unticked, which must not mean "all of them".
        if self.cleaned_data.get("reviewed") is not None and self.cleaned_data.get("units") == []:
            self.add_error("units", "Choose at least one unit.")

    def perform(self, actor: Actor) -> str:
        return dispatching.dispatch(actor, self.incident, **self.cleaned_data)


class SpecialCallForm(IncidentForm):
    """Ask for more units, with no credit for those assigned."""

    slug, title = "special-call", "Special call"
    requirements = forms.CharField(max_length=1000, help_text="Such as: 2 ENG, LAD, E8.")

    def perform(self, actor: Actor) -> str:
        return supplementing.special_call(actor, self.incident, **self.cleaned_data)


class BalanceForm(IncidentForm):
    """Bring the incident up to a larger assignment, with credit for the units assigned."""

    slug, title = "balance", "Balance"
    to = forms.CharField(max_length=64, help_text="A nature or a response type: STR1A, WF.")

    def perform(self, actor: Actor) -> str:
        return supplementing.balance(actor, self.incident, self.cleaned_data["to"])


class AlsForm(IncidentForm):
    """Send a BLS call as ALS. This balances it, and makes it Code 3."""

    slug, title = "als", "Send as ALS"

    def perform(self, actor: Actor) -> str:
        return supplementing.send_as_als(actor, self.incident)


class GreaterAlarmForm(IncidentForm):
    """Call a greater alarm. Below a working first alarm, the balance comes with it."""

    slug, title = "greater-alarm", "Greater alarm"
    alarm_type = forms.CharField(label="Type", max_length=20, help_text="Such as STRUCT.")
    level = forms.IntegerField(min_value=LEVELS[0], max_value=LEVELS[-1])

    def perform(self, actor: Actor) -> str:
        return supplementing.greater_alarm(actor, self.incident, **self.cleaned_data)


class CancelRequestsForm(IncidentForm):
    """Cancel every request that is waiting to be dispatched."""

    slug, title = "cancel-requests", "Cancel requests"
    reason = forms.CharField(max_length=200)

    def perform(self, actor: Actor) -> str:
        return supplementing.cancel_waiting(actor, self.incident, **self.cleaned_data)


class AidForm(IncidentForm):
    """Record who approved mutual aid from a jurisdiction outside the aid group."""

    slug, title = "aid", "Approve mutual aid"
    jurisdiction = forms.CharField(label="Aid from", max_length=20)
    approver = forms.CharField(label="Approved by", max_length=100)

    def perform(self, actor: Actor) -> str:
        return supplementing.approve_aid(actor, self.incident, **self.cleaned_data)


class HoldForm(IncidentForm):
    """Keep the units that Command names, and release the rest."""

    slug, title = "hold", "Hold"
    units = UnitsField(label="Units that stay")
    situation = forms.CharField(label="Situation found", max_length=200, required=False)

    def perform(self, actor: Actor) -> str:
        return releasing.hold(actor, self.incident, **self.cleaned_data)

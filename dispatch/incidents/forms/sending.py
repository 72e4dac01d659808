"""Getting units to an incident, and releasing them."""

from typing import Any

from django import forms

from dispatch.incidents.actions.sending import dispatching, releasing, supplementing, swapping
from dispatch.incidents.forms.base import IncidentForm
from dispatch.incidents.forms.fields import StandInsField, UnitField, UnitsField, really_at
from dispatch.plans.models.alarms import LEVELS
from dispatch.region.actors import Actor


class DispatchForm(IncidentForm):
    """Send the waiting recommendation or, in its place, the named units."""

    slug, title = "dispatch", "Dispatch"
    units = UnitsField(required=False)
    stands_in = StandInsField(
        required=False, help_text="A unit for a slot it does not fit: L1 FOR ENG."
    )
    waive = forms.BooleanField(label="Waive the rest", required=False)
    at = really_at()
    reviewed = forms.IntegerField(
        required=False,
        min_value=0,
        max_value=2**62,
        widget=forms.HiddenInput,
        help_text="The id of the recommendation that was on screen. Give its units with it.",
    )

    def clean(self) -> None:
        # A page sends no `units` when every box is unticked, which must not mean "all of them".
        data = self.cleaned_data
        if (
            data.get("reviewed") is not None
            and data.get("units") == []
            and not data.get("stands_in")
            and not self.incident.scheduled  # It has no box to tick, and is only started.
        ):
            self.add_error("units", "Choose at least one unit.")

    def perform(self, actor: Actor) -> str:
        return dispatching.dispatch(actor, self.incident, **self.cleaned_data)


class WaiveForm(IncidentForm):
    """End slots that are owed, without sending units for them."""

    slug, title = "waive", "Waive"
    items = forms.CharField(
        label="Slots", max_length=1000, required=False, help_text="Such as 2 ENG. Blank: all."
    )
    reason = forms.CharField(max_length=200, required=False)
    owed = forms.CharField(
        max_length=20_000,
        required=False,
        widget=forms.HiddenInput,
        help_text="What the screen showed as owed. Named slots are refused if it has changed;"
        " with none named, only that is waived.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["owed"] = lacks = self.incident.lacks
        self.fields["items"].help_text += f" Owed: {lacks}." if lacks else ""

    def perform(self, actor: Actor) -> str:
        items, owed, reason = (self.cleaned_data[name] for name in ("items", "owed", "reason"))
        # If this is refused, the form comes back standing for what is owed now.
        self.data = dict(self.data.items()) | {"owed": self.incident.lacks}
        return supplementing.waive(actor, self.incident, items or owed, reason, items and owed)


class SwapForm(IncidentForm):
    """Send the closer units on offer, or one that is named; or decline them."""

    slug, title = "swap", "Swap"
    unit = UnitField(label="Send", required=False, help_text="Blank: those on offer.")
    instead_of = UnitField(label="In place of", required=False)
    decline = forms.BooleanField(label="Decline the offer", required=False)
    shown = forms.CharField(
        max_length=2000,
        required=False,
        widget=forms.HiddenInput,
        help_text='The offer on screen, as "E1 for E2". If it has changed, nothing is done.',
    )

    declined = forms.CharField(
        max_length=2000,
        required=False,
        widget=forms.HiddenInput,
        help_text="`decline` and `shown` in one, for a button.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["shown"] = self.incident.swaps_offered

    def clean(self) -> None:
        data = self.cleaned_data
        if not self.errors and bool(data["unit"]) != bool(data["instead_of"]):
            raise forms.ValidationError("Name both units, or neither.")
        if data.get("decline") and data.get("unit"):
            raise forms.ValidationError("Either name a unit or decline the offer.")

    def perform(self, actor: Actor) -> str:
        data = dict(self.cleaned_data)
        decline, declined = data.pop("decline"), data.pop("declined")
        if decline or declined:
            return swapping.decline_swap(actor, self.incident, shown=declined or data["shown"])
        return swapping.swap(actor, self.incident, **data)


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
    anyway = forms.BooleanField(label="Although it has been dispatched before", required=False)

    def perform(self, actor: Actor) -> str:
        return supplementing.greater_alarm(actor, self.incident, **self.cleaned_data)


class CancelRequestsForm(IncidentForm):
    """Cancel every request that is waiting, and waive all else that is owed."""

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

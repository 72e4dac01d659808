from django import forms

from dispatch.incidents.actions import calls, closing, command, dispatching, milestones
from dispatch.incidents.actions.records import TEXT_LIMIT
from dispatch.incidents.forms.base import IncidentForm
from dispatch.incidents.forms.call import WhereaboutsForm
from dispatch.incidents.forms.fields import UnitField, UnitsField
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
        help_text="The id of the recommendation that was on screen.",
    )

    def clean(self) -> None:
        if self.cleaned_data.get("reviewed") is not None and self.cleaned_data.get("units") == []:
            self.add_error("units", "Choose at least one unit.")

    def perform(self, actor: Actor) -> str:
        return dispatching.dispatch(actor, self.incident, **self.cleaned_data)


class StatusForm(IncidentForm):
    """Declare an incident status, such as a working fire."""

    slug, title = "status", "Set status"
    status = forms.CharField(max_length=20)

    def perform(self, actor: Actor) -> str:
        return milestones.declare_status(actor, self.incident, self.cleaned_data["status"])


class MilestoneForm(IncidentForm):
    """Log a milestone."""

    slug, title = "milestone", "Log milestone"
    milestone = forms.CharField(max_length=20)
    unit = UnitField(label="Reported by", required=False)

    def perform(self, actor: Actor) -> str:
        data = self.cleaned_data
        return milestones.log_milestone(actor, self.incident, data["milestone"], data["unit"])


class CommandForm(IncidentForm):
    """Establish or transfer Command."""

    slug, title = "command", "Assume Command"
    unit = UnitField()
    name = forms.CharField(label="Name of Command", max_length=60, required=False)

    def perform(self, actor: Actor) -> str:
        return command.assume_command(actor, **self.cleaned_data, on=self.incident)


class NoteForm(IncidentForm):
    """Add a note to the history."""

    slug, title = "note", "Add note"
    text = forms.CharField(label="Note", max_length=TEXT_LIMIT)

    def perform(self, actor: Actor) -> str:
        return milestones.add_note(actor, self.incident, self.cleaned_data["text"])


class LocationForm(IncidentForm, WhereaboutsForm):
    """Place a call whose address was unknown, or correct a wrong one."""

    slug, title = "location", "Change location"

    def perform(self, actor: Actor) -> str:
        return calls.relocate(actor, self.incident, self.whereabouts())


class CloseForm(IncidentForm):
    """Close the incident, releasing its units."""

    slug, title = "close", "Close incident"
    disposition = forms.CharField(max_length=200, required=False)

    def perform(self, actor: Actor) -> str:
        return closing.close(actor, self.incident, self.cleaned_data["disposition"])


class ReopenForm(IncidentForm):
    """Reopen a closed incident."""

    slug, title = "reopen", "Reopen"

    def perform(self, actor: Actor) -> str:
        return closing.reopen(actor, self.incident)

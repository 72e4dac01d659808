"""What the TRO logs about the scene."""

from django import forms

from dispatch.incidents.actions.calls import closing
from dispatch.incidents.actions.scene import (
    commanding,
    corrections,
    milestones,
    sectors,
    withholding,
)
from dispatch.incidents.actions.units import mistakes
from dispatch.incidents.forms.base import IncidentForm
from dispatch.incidents.forms.fields import UnitField, really_at
from dispatch.incidents.record.entries import TEXT_LIMIT
from dispatch.region.actors import Actor
from dispatch.rules.run_times import FIELDS, in_words


class StatusForm(IncidentForm):
    """Declare an incident status, such as a working fire."""

    slug, title = "status", "Set status"
    status = forms.CharField(max_length=20)
    at = really_at()

    def perform(self, actor: Actor) -> str:
        data = self.cleaned_data
        return milestones.declare_status(actor, self.incident, data["status"], data["at"])


class MilestoneForm(IncidentForm):
    """Log a milestone."""

    slug, title = "milestone", "Log milestone"
    milestone = forms.CharField(max_length=20)
    unit = UnitField(label="Reported by", required=False)
    sector = forms.CharField(max_length=40, required=False, help_text="For a PAR by sector.")
    at = really_at()

    def perform(self, actor: Actor) -> str:
        details = dict(self.cleaned_data)
        return milestones.log_milestone(actor, self.incident, details.pop("milestone"), **details)


class SectorForm(IncidentForm):
    """Put a unit in a sector, division or group. With no sector, take it out of its own."""

    slug, title = "sector", "Sector"
    unit = UnitField()
    # With a `max_length` of six, a browser would cut "interior" to "interi".
    sector = forms.CharField(
        max_length=40, required=False, help_text="Up to six letters and digits."
    )
    officer = forms.BooleanField(label="As its officer", required=False)

    def perform(self, actor: Actor) -> str:
        if not self.cleaned_data["sector"]:
            return sectors.leave_sector(actor, self.cleaned_data["unit"], self.incident)
        return sectors.join_sector(actor, **self.cleaned_data, on=self.incident)


class StrikeForm(IncidentForm):
    """Strike out a wrong entry, and undo its effects. It stays in the history."""

    slug, title = "strike", "Strike out an entry"
    seq = forms.IntegerField(label="Entry number", min_value=1, max_value=10**9)
    reason = forms.CharField(max_length=300)

    def perform(self, actor: Actor) -> str:
        return corrections.strike(actor, self.incident, **self.cleaned_data)


class WithholdForm(IncidentForm):
    """Hide an entry, for good, from everyone who may not see personal details."""

    slug, title = "withhold", "Withhold an entry"
    seq = forms.IntegerField(label="Entry number", min_value=1, max_value=10**9)

    def perform(self, actor: Actor) -> str:
        return withholding.withhold(actor, self.incident, **self.cleaned_data)


class TimeForm(IncidentForm):
    """Correct one of a unit's times, also on a closed incident. The old one stays on record."""

    slug, title = "time", "Correct a time"
    unit = UnitField()
    word = forms.ChoiceField(
        label="Which time",
        choices=[(word, in_words(name).capitalize()) for word, name in FIELDS.items()],
    )
    at = forms.CharField(label="It really was", max_length=40, help_text="Such as 14:32.")
    reason = forms.CharField(max_length=300)

    def perform(self, actor: Actor) -> str:
        return mistakes.correct_time(actor, self.incident, **self.cleaned_data)


class CommandForm(IncidentForm):
    """Establish or transfer Command."""

    slug, title = "command", "Assume Command"
    unit = UnitField()
    name = forms.CharField(label="Name of Command", max_length=60, required=False)

    def perform(self, actor: Actor) -> str:
        return commanding.assume_command(actor, **self.cleaned_data, on=self.incident)


class NoteForm(IncidentForm):
    """Add a note to the history."""

    slug, title = "note", "Add note"
    text = forms.CharField(label="Note", max_length=TEXT_LIMIT)
    personal = forms.BooleanField(label="Holds personal details", required=False)

    def perform(self, actor: Actor) -> str:
        return milestones.add_note(actor, self.incident, **self.cleaned_data)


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

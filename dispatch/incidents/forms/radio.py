"""Channels, staging and announcements."""

from django import forms

from dispatch.incidents.actions.scene import radio, staging
from dispatch.incidents.forms.base import IncidentForm
from dispatch.region.actors import Actor


class ChannelForm(IncidentForm):
    """Move the incident to another channel. Each unit then acknowledges."""

    slug, title = "channel", "Change channel"
    channel = forms.CharField(max_length=20)

    def perform(self, actor: Actor) -> str:
        return radio.change_channel(actor, self.incident, **self.cleaned_data)


class ClearChannelForm(IncidentForm):
    """Move every other incident off this incident's channel."""

    slug, title = "clear-channel", "Clear the channel"

    def perform(self, actor: Actor) -> str:
        return radio.clear_channel(actor, self.incident)


class StagingForm(IncidentForm):
    """Set up Level II staging. Later dispatches announce its place and channel."""

    slug, title = "staging", "Level II staging"
    place = forms.CharField(max_length=200)
    channel = forms.CharField(max_length=20)

    def perform(self, actor: Actor) -> str:
        return staging.stage_level_2(actor, self.incident, **self.cleaned_data)


class NoticesForm(IncidentForm):
    """Stop or resume elapsed-time notices, at Command's request."""

    slug, title = "notices", "Elapsed-time notices"
    notices = forms.ChoiceField(choices=[("off", "Stop"), ("on", "Resume")])

    def perform(self, actor: Actor) -> str:
        return radio.switch_notices(actor, self.incident, self.cleaned_data["notices"] == "on")


class AllCallForm(IncidentForm):
    """Order an ALL CALL. For supervisors."""

    slug, title = "all-call", "ALL CALL"
    announcement = forms.CharField(max_length=300, required=False)

    def perform(self, actor: Actor) -> str:
        return radio.all_call(actor, self.incident, **self.cleaned_data)

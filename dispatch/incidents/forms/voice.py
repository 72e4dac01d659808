from django import forms

from dispatch.incidents.actions.sending import announcing
from dispatch.incidents.forms.base import IncidentForm
from dispatch.region.actors import Actor


class VoiceForm(IncidentForm):
    """Record that the waiting voice dispatch was given, or give the latest in another form."""

    slug, title = "voice", "Voice dispatch"
    wording = forms.ChoiceField(
        required=False,
        choices=[("", "As shown"), ("short", "Short: check your terminals"), ("full", "In full")],
    )
    announcement = forms.IntegerField(required=False, min_value=1, widget=forms.HiddenInput)

    def perform(self, actor: Actor) -> str:
        busy = {"short": True, "full": False}.get(self.cleaned_data["wording"])
        shown = self.cleaned_data["announcement"]
        return announcing.mark_voiced(actor, self.incident, busy=busy, shown=shown)

from django import forms

from dispatch.incidents.actions.scene import checklists
from dispatch.incidents.forms.base import IncidentForm
from dispatch.region.actors import Actor


class TickForm(IncidentForm):
    """Tick an item of the checklist, and carry it out if the system can."""

    slug, title = "checklist", "Tick a checklist item"
    item = forms.CharField(max_length=20, help_text="Its number or its code.")
    tick_only = forms.BooleanField(
        required=False, help_text="It was done another way, or is not needed."
    )

    def perform(self, actor: Actor) -> str:
        return checklists.tick(actor, self.incident, **self.cleaned_data)

"""Notifying by hand, and the center's condition."""

from django import forms

from dispatch.incidents.actions.center import declaring
from dispatch.incidents.actions.scene import notifications
from dispatch.incidents.forms.base import CenterForm, IncidentForm
from dispatch.region.actors import Actor
from dispatch.region.models import Recipient


class NotifyForm(IncidentForm):
    """Notify someone outside the center: on the consoles, and by any e-mail or webhook set up."""

    slug, title = "notify", "Notify"
    role = forms.ChoiceField(label="Who", choices=Recipient.Role.choices)
    text = forms.CharField(
        label="Message",
        max_length=notifications.MESSAGE_LIMIT,
        required=False,
        help_text="It leaves the center: put no caller's or patient's details in it.",
    )
    routine = forms.BooleanField(required=False, help_text="Condition Two holds a routine one.")

    def perform(self, actor: Actor) -> str:
        role, text, routine = (self.cleaned_data[name] for name in ("role", "text", "routine"))
        return notifications.notify_by_hand(actor, self.incident, role, text, urgent=not routine)


class ConditionForm(CenterForm):
    """Condition Two suspends what is not an emergency, and recalls units. For supervisors."""

    slug, title = "condition", "Condition One or Two"
    condition = forms.TypedChoiceField(choices=declaring.Condition.choices, coerce=int)

    def perform(self, actor: Actor) -> str:
        return declaring.set_condition(actor, declaring.Condition(self.cleaned_data["condition"]))

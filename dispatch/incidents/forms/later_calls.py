"""What changes about a call after it is entered."""

from django import forms

from dispatch.incidents.actions.calls import changing, later_calls, merging, rescheduling
from dispatch.incidents.forms.base import IncidentForm
from dispatch.incidents.forms.call import WhereaboutsForm
from dispatch.incidents.forms.fields import CodeOf, IncidentField
from dispatch.incidents.record.entries import TEXT_LIMIT
from dispatch.plans.models import Nature, ResponseCode
from dispatch.region.actors import Actor


class LocationForm(IncidentForm, WhereaboutsForm):
    """Place a call whose address was unknown, or correct a wrong one."""

    slug, title = "location", "Change location"

    def perform(self, actor: Actor) -> str:
        return changing.relocate(actor, self.incident, self.whereabouts())


class NatureForm(IncidentForm):
    """Correct the nature, up or down. It changes what is owed, and releases nobody."""

    slug, title = "nature", "Correct the nature"
    nature = CodeOf(Nature)

    def perform(self, actor: Actor) -> str:
        return changing.correct_nature(actor, self.incident, **self.cleaned_data)


class DueForm(IncidentForm):
    """Move a scheduled call to another time, or start it now."""

    slug, title = "due", "Change the scheduled time"
    due_at = forms.CharField(
        label="Scheduled for", max_length=40, help_text="14:30, 2026-03-08 14:30, or NOW."
    )

    def perform(self, actor: Actor) -> str:
        return rescheduling.reschedule(actor, self.incident, **self.cleaned_data)


class LaterCallForm(IncidentForm):
    """Add a later call about the same event. It reaches every assigned unit."""

    slug, title = "call", "Add a call"
    text = forms.CharField(
        label="What the caller says",
        max_length=TEXT_LIMIT,
        help_text="Every role can read this. Put a patient's details in a personal note.",
    )
    callback = forms.CharField(max_length=40, required=False)
    nature = CodeOf(Nature, required=False, help_text="A more urgent one upgrades the incident.")

    def perform(self, actor: Actor) -> str:
        return later_calls.add_call(actor, self.incident, **self.cleaned_data)


class DuplicateForm(IncidentForm):
    """Close this incident as a duplicate. Its units, requests and notes go to the original."""

    slug, title = "duplicate", "Merge as a duplicate"
    original = IncidentField(help_text="The number of the incident that stays open.")
    anyway = forms.BooleanField(label="Although they are far apart", required=False)

    def perform(self, actor: Actor) -> str:
        return merging.merge_duplicate(actor, self.incident, **self.cleaned_data)


class ReferForm(IncidentForm):
    """Hand a non-emergency or out-of-area call to another agency, and close it."""

    slug, title = "refer", "Refer elsewhere"
    agency = forms.CharField(max_length=150)

    def perform(self, actor: Actor) -> str:
        return later_calls.refer(actor, self.incident, **self.cleaned_data)


class ResponseCodeForm(IncidentForm):
    """Set the response code of the whole incident. An officer's own choice still wins."""

    slug, title = "response-code", "Set response code"
    code = forms.TypedChoiceField(choices=ResponseCode.choices, coerce=ResponseCode)

    def perform(self, actor: Actor) -> str:
        return later_calls.set_response_code(actor, self.incident, **self.cleaned_data)


class SecureForm(IncidentForm):
    """Police have secured the scene, and staged units may go in."""

    slug, title = "secure", "Scene secure"

    def perform(self, actor: Actor) -> str:
        return later_calls.secure_scene(actor, self.incident)

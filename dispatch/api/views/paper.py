from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from rest_framework import status

from dispatch.api.binding import validated
from dispatch.api.serializers import IncidentSerializer
from dispatch.api.views.base import PostView
from dispatch.incidents.actions.calls.paper import PaperCall, PaperRun, enter_paper_call
from dispatch.incidents.forms import fields
from dispatch.incidents.forms.call import CallForm
from dispatch.incidents.models import Incident
from dispatch.region.models import Hospital
from dispatch.region.roles import Right


class RunForm(forms.Form):
    unit = fields.UnitField()
    dispatched_at = forms.DateTimeField()
    responding_at = forms.DateTimeField(required=False)
    staged_at = forms.DateTimeField(required=False)
    on_scene_at = forms.DateTimeField(required=False)
    transporting_at = forms.DateTimeField(required=False)
    at_destination_at = forms.DateTimeField(required=False)
    cleared_at = forms.DateTimeField(required=False)
    destination = fields.CodeOf(Hospital, required=False)


class PaperCallForm(CallForm):
    """Record a call that is over. It alerts nobody, and changes no unit's status."""

    received_at = forms.DateTimeField(label="Call arrived")
    due_at = None  # type: ignore[assignment]
    offered_call = None  # type: ignore[assignment]
    closed_at = forms.DateTimeField(required=False, help_text="Blank: its last time.")
    disposition = forms.CharField(max_length=200, required=False)
    assignments = fields.RowsField(required=False, help_text="As an incident shows them.")


class PaperCalls(PostView):
    serializer_class = IncidentSerializer
    form_class = PaperCallForm
    success_status = status.HTTP_201_CREATED

    def perform(self) -> Incident:
        self.actor.require(Right.WORK)
        form = validated(PaperCallForm(), self.body)
        data = form.cleaned_data
        runs = [_run(place, row) for place, row in enumerate(data["assignments"] or (), 1)]
        paper = PaperCall(
            form.call(), runs, closed_at=data["closed_at"], disposition=data["disposition"]
        )
        entered = enter_paper_call(self.actor, paper)
        IncidentSerializer.load([entered])
        return entered


def _run(place: int, row: dict[str, Any]) -> PaperRun:
    try:
        data = dict(validated(RunForm(), row).cleaned_data)
    except ValidationError as error:
        causes = [f"{name} of no. {place}: {' '.join(e)}" for name, e in error.message_dict.items()]
        raise ValidationError({"assignments": causes}) from None
    unit, destination = data.pop("unit"), data.pop("destination")
    return PaperRun(unit, {name: at for name, at in data.items() if at}, destination)

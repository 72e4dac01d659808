from django import forms

from dispatch.incidents.actions.units.volunteering import answer_call
from dispatch.incidents.forms.base import IncidentForm
from dispatch.incidents.models import VolunteerAnswer
from dispatch.region.actors import Actor


class AnswerForm(IncidentForm):
    """A volunteer says whether they are coming. It acknowledges for no unit."""

    slug, title = "answer", "Answer the call"
    answer = forms.ChoiceField(choices=VolunteerAnswer.Answer.choices)

    def perform(self, actor: Actor) -> str:
        return answer_call(actor, self.incident, **self.cleaned_data)

from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone
from unfold.widgets import UnfoldAdminTextInputWidget

from dispatch.drafts.models import Draft


class NameForm(forms.ModelForm[Draft]):
    class Meta:
        model = Draft
        fields = ("name",)
        widgets = {"name": UnfoldAdminTextInputWidget}


class ScheduleForm(forms.Form):
    """Reads a time in the current zone. One that a change of clocks makes unclear is refused."""

    at = forms.DateTimeField(
        error_messages={
            "required": "Give the date and time to publish at.",
            "invalid": "Give a date and time, such as 2027-01-04 08:00.",
            "ambiguous_timezone": (
                "The clocks change that night, so %(datetime)s either happens twice or not at all "
                "in %(current_timezone)s. Pick a time before or after the change."
            ),
        }
    )

    def clean_at(self) -> Any:
        at: datetime = self.cleaned_data["at"]
        if at.year > timezone.now().year + 2:
            raise forms.ValidationError(f"Check the year: {at.year} is a long way off.")
        return at

from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone
from unfold.widgets import UnfoldAdminTextInputWidget

from dispatch.drafts.models import Draft

CLOCKS_CHANGE = (
    "The clocks change that night, so that time comes twice or not at all. "
    "Pick one before or after the change."
)


class NameForm(forms.ModelForm[Draft]):
    name = forms.CharField(max_length=100, widget=UnfoldAdminTextInputWidget)

    class Meta:
        model = Draft
        fields = ("name",)


class LocalTimeField(forms.DateTimeField):
    """Reads a time in the current zone."""

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except forms.ValidationError as error:
            if error.code == "ambiguous_timezone":
                raise forms.ValidationError(CLOCKS_CHANGE) from None
            raise


class ScheduleForm(forms.Form):
    at = LocalTimeField(
        error_messages={
            "required": "Give the date and time to publish at.",
            "invalid": "Give a date and time, such as 2027-01-04 08:00.",
        }
    )

    def clean_at(self) -> datetime:
        at: datetime = self.cleaned_data["at"]
        if at.year > timezone.now().year + 2:
            raise forms.ValidationError(f"Check the year: {at.year} is a long way off.")
        return at

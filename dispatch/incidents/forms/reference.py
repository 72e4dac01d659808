from django import forms

from dispatch.incidents.forms.fields import CodeOf
from dispatch.region.models import Jurisdiction


class ReferenceForm(forms.Form):
    """A search of the radio reference, from its page or the API."""

    q = forms.CharField(label="Search", max_length=100, required=False)
    jurisdiction = CodeOf(Jurisdiction, required=False, help_text="Blank: every jurisdiction.")

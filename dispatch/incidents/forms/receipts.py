from django import forms

from dispatch.incidents.actions.units import terminals
from dispatch.incidents.forms import fields
from dispatch.incidents.forms.base import UnitForm
from dispatch.region.actors import Actor


class ReceiptForm(UnitForm):
    """Sent by the unit's terminal, or its station's, once it shows the dispatch."""

    slug, title = "receipt", "Confirm receipt"
    # Named, so that a receipt that was held up cannot pass for that of a later dispatch.
    incident = fields.IncidentField()

    def perform(self, actor: Actor) -> str:
        return terminals.confirm_receipt(actor, self.unit, **self.cleaned_data)


class ReadingForm(UnitForm):
    """Sent by the unit's terminal when the crew acknowledges the updates that it shows."""

    slug, title = "read", "Acknowledge updates"
    up_to = forms.IntegerField(min_value=1, max_value=2**62, widget=forms.HiddenInput)

    def perform(self, actor: Actor) -> str:
        return terminals.confirm_reading(actor, self.unit, **self.cleaned_data)

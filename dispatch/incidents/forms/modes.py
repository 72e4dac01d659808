from django import forms

from dispatch.incidents.actions.center import modes
from dispatch.incidents.forms.base import CenterForm
from dispatch.incidents.forms.fields import CodeOf
from dispatch.plans.models import Mode
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction


class ModeForm(CenterForm):
    """Switch a jurisdiction to a set of reduced plans, or back. For supervisors."""

    slug, title = "mode", "Switch mode"
    jurisdiction = CodeOf(Jurisdiction)
    mode = CodeOf(Mode, required=False, help_text="Leave it blank for the normal plans.")
    reason = forms.CharField(max_length=modes.REASON_LIMIT, required=False)

    def perform(self, actor: Actor) -> str:
        return modes.switch_mode(actor, **self.cleaned_data)

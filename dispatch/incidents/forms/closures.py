from django import forms

from dispatch.incidents.actions.center import closures
from dispatch.incidents.forms.base import CenterForm
from dispatch.region.actors import Actor


class CloseRoadForm(CenterForm):
    """Close a road at one place, in both directions, for a time. For supervisors."""

    slug, title = "close-road", "Close a road"
    place = forms.CharField(
        max_length=closures.TEXT_LIMIT, help_text="An address, an intersection or coordinates."
    )
    street = forms.CharField(
        label="Road",
        max_length=closures.TEXT_LIMIT,
        required=False,
        help_text="Leave it blank for the road nearest to that place.",
    )
    minutes = forms.IntegerField(min_value=1, max_value=closures.LONGEST_MINUTES)
    reason = forms.CharField(max_length=closures.TEXT_LIMIT, required=False)

    def perform(self, actor: Actor) -> str:
        return closures.close_road(actor, **self.cleaned_data)


class ReopenRoadForm(CenterForm):
    """End a closure early. For supervisors."""

    slug, title = "reopen-road", "Reopen a road"
    number = forms.IntegerField(label="Closure number", min_value=1)

    def perform(self, actor: Actor) -> str:
        return closures.reopen_road(actor, **self.cleaned_data)

from django import forms

from dispatch.incidents.actions.units import counting
from dispatch.incidents.forms.base import StationForm, UnitForm
from dispatch.region.actors import Actor
from dispatch.region.models.fleet import MOST_CREWS, MOST_STAFFED


def _count(label: str, most: int) -> forms.IntegerField:
    meaning = "Blank goes back to the configured number."
    return forms.IntegerField(
        label=label, min_value=0, max_value=most, required=False, help_text=meaning
    )


class StaffForm(UnitForm):
    """Report how many people are on board. With 0, the unit is not recommended."""

    slug, title = "staff", "Head count"
    staffed = _count("People on board", MOST_STAFFED)

    def perform(self, actor: Actor) -> str:
        return counting.set_staffed(actor, self.unit, **self.cleaned_data)


class CrewsForm(StationForm):
    """Report how many of the station's vehicles can be out at once, counting those that are."""

    slug, title = "crews", "Crews"
    crews = _count("Crews", MOST_CREWS)

    def perform(self, actor: Actor) -> str:
        return counting.set_crews(actor, self.station, **self.cleaned_data)

import zoneinfo
from functools import cache
from typing import Any

from django import forms

from dispatch.exchange.folders import shipped_regions
from dispatch.exchange.starters import USUAL_STAND_INS, Starter, fleet_capabilities
from dispatch.plans.models import Nature
from dispatch.region.models import Jurisdiction


@cache
def _time_zones() -> list[tuple[str, str]]:
    return [("", "Choose one"), *((name, name) for name in sorted(zoneinfo.available_timezones()))]


class AgencyForm(forms.ModelForm[Jurisdiction]):
    timezone = forms.ChoiceField(
        label="Time zone",
        choices=_time_zones,
        help_text="Such as America/New_York, America/Chicago or America/Denver.",
    )

    class Meta:
        model = Jurisdiction
        fields = ("name", "code", "timezone")
        help_texts = {
            "name": "The city, district or county that you dispatch for.",
            "code": "A few letters, such as VIL. Your files name it in their jurisdiction column.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Other rows may name it by now. Its own page checks those.
        self.fields["code"].disabled = bool(self.instance.pk)


def starter_choices() -> list[tuple[str, str]]:
    counts = {name: len(Starter(name).natures) for name in shipped_regions()}
    return [(name, f"{name.title()}: {count} natures") for name, count in counts.items()]


class StarterForm(forms.Form):
    """With a field for each capability that the list's plans ask for."""

    agency = forms.ModelChoiceField(Jurisdiction.objects.filter(retired=False), empty_label=None)
    with_plans = forms.BooleanField(label="Take its plans too", required=False, initial=True)

    def __init__(self, starter: Starter, data: Any) -> None:
        super().__init__(data)
        self.starter, fleet = starter, fleet_capabilities()
        self.initial["agency"] = first_agency()
        self.initial["with_plans"] = self.has_fleet = bool(fleet)
        choices = [("", "Leave it out"), *((code, code) for code in sorted(fleet))]
        for code, name in starter.capabilities.items():
            likely = (each for each in (code, *USUAL_STAND_INS.get(code, ())) if each in fleet)
            self.fields[f"for_{code}"] = forms.ChoiceField(
                label=f"For its {name or code} ({code}), send",
                choices=choices,
                required=False,
                initial=next(likely, ""),
            )

    def clean_with_plans(self) -> bool:
        if self.cleaned_data["with_plans"] and not self.has_fleet:
            raise forms.ValidationError("Plans are fitted to your units. Load those first.")
        return bool(self.cleaned_data["with_plans"])

    def stand_ins(self) -> dict[str, str] | None:
        """Our capability for each of the list's. None if its plans are not wanted."""
        chosen = {code: self.cleaned_data[f"for_{code}"] for code in self.starter.capabilities}
        ours = {code: own for code, own in chosen.items() if own}
        return ours if self.cleaned_data["with_plans"] else None


class NatureChoice(forms.ModelChoiceField[Nature]):
    def label_from_instance(self, obj: Nature) -> str:
        return f"{obj.code}: {obj.description}"


class TrialCallForm(forms.Form):
    nature = NatureChoice(Nature.objects.filter(retired=False), to_field_name="code")
    address = forms.CharField(
        max_length=200, help_text="An address, a corner or a place, as a caller would say it."
    )


def first_agency() -> Jurisdiction | None:
    return Jurisdiction.objects.filter(parent=None, retired=False).order_by("pk").first()

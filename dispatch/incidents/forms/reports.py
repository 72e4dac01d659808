"""The reports from the scene. Every field is optional: a radio report seldom has them all."""

from typing import Any, ClassVar

from django import forms

from dispatch.incidents.actions.scene import reports
from dispatch.incidents.forms.base import IncidentForm
from dispatch.incidents.forms.fields import UnitField
from dispatch.incidents.record.entries import TEXT_LIMIT
from dispatch.region.actors import Actor


def _words(help_text: str = "", limit: int = 200) -> forms.CharField:
    return forms.CharField(max_length=limit, required=False, help_text=help_text)


def _one_of(*words: str) -> forms.ChoiceField:
    choices = [("", "Not reported"), *((word, word.capitalize()) for word in words)]
    return forms.ChoiceField(choices=choices, required=False)


class ReportForm(IncidentForm):
    report: ClassVar[reports.Report]

    unit = UnitField(label="Reported by", required=False)
    text = forms.CharField(label="Anything else", max_length=TEXT_LIMIT, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in self.report.labels.items():
            self.fields[name].label = label
        self.order_fields(["unit", *self.report.labels, "text"])

    def perform(self, actor: Actor) -> str:
        return reports.file_report(actor, self.incident, self.report, **self.cleaned_data)


class SizeUpForm(ReportForm):
    """The first unit's size-up. Fill in what was said."""

    slug, title, report = "size-up", "On-scene report", reports.SIZE_UP
    occupancy = _words("House, school, warehouse.")
    size = _one_of("small", "medium", "large")
    stories = forms.IntegerField(min_value=1, max_value=200, required=False, help_text="Blank: 1.")
    conditions = _one_of(
        "nothing showing", "smoke showing", "fire showing", "working fire", "fully involved"
    )
    extent = _words("Of the smoke or fire.")
    action_taken = _words()
    strategy = _one_of("offensive", "defensive")
    command_name = _words("The reporting unit assumes Command.", limit=60)


class FollowUpForm(ReportForm):
    """What Command adds after the size-up. It neither requests nor releases units."""

    slug, title, report = "follow-up", "Follow-up report", reports.FOLLOW_UP
    safety = _words()
    accountability = _words("The unit and side.")
    resources = _one_of("hold", "add", "return")
    iric = _words("Who the initial rapid intervention crew is.")


class ProgressForm(ReportForm):
    """How the work is going, or a change of plan."""

    slug, title, report = "progress", "Progress report", reports.PROGRESS
    address = _words("Recorded only: the incident does not move.")
    building = _words()
    conditions = _words()
    action_taken = _words()
    strategy = _one_of("offensive", "defensive")
    held_minutes = forms.IntegerField(min_value=1, max_value=10_080, required=False)

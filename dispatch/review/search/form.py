from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Q, QuerySet

from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.incidents.record.access import visible_incidents
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction, Unit, User
from dispatch.review.search import words
from dispatch.review.search.lists import LISTS
from dispatch.rules.clock_times import read_past_moment
from dispatch.rules.errors import NotUnderstood, Unknown
from dispatch.rules.notation import normal_code

MOST_WORDS = 12
ANY = [("", "Any")]
CODES: dict[str, type[Nature | Jurisdiction | Unit]] = {
    "nature": Nature,
    "unit": Unit,
    "jurisdiction": Jurisdiction,
}
END_OF_TIME = datetime.max.replace(tzinfo=UTC)


def search(
    actor: Actor, params: Mapping[str, Any], *, counting: bool = False
) -> QuerySet[Incident]:
    """What the actor may see that meets every parameter, newest first. Or a `ValidationError`.

    With `counting` the rows are the same, but asked for so as to reach the last one soonest.
    """
    form = SearchForm(params)
    if not form.is_valid():
        raise forms.ValidationError(form.errors.as_data())
    return form.incidents(actor, counting=counting)


def _text(label: str, meaning: str, example: str = "", limit: int = 200) -> forms.CharField:
    widget = forms.TextInput({"placeholder": example})
    return forms.CharField(
        label=label, help_text=meaning, required=False, max_length=limit, widget=widget
    )


class SearchForm(forms.Form):
    """Retired and unknown codes are not refused: the past may refer to them."""

    q = _text("Words", "Words that must all be found.", "Number, address, nature or words in notes")
    nature = _text("Nature", "A nature's code.")
    unit = _text("Unit", "A unit that is or was on it.")
    jurisdiction = _text("Jurisdiction", "A jurisdiction's code.")
    person = _text("Person", "An account that wrote in its history.", "Username")
    date = forms.DateField(
        label="On",
        help_text="Received on this day.",
        required=False,
        input_formats=["%Y-%m-%d"],
        error_messages={"invalid": "Give a date such as 2026-03-08."},
        widget=forms.DateInput({"type": "date"}),
    )
    after = _text("From", "Received at or after this time.", "YYYY-MM-DD hh:mm", 40)
    before = _text("Before", "Received before this time.", "YYYY-MM-DD hh:mm", 40)
    state = forms.ChoiceField(choices=[*ANY, *Incident.State.choices], required=False)
    origin = forms.ChoiceField(choices=[*ANY, *Incident.Origin.choices], required=False)
    list = forms.ChoiceField(
        help_text="A ready-made list.",
        choices=[(key, ready.name) for key, ready in LISTS.items()],
        required=False,
        widget=forms.HiddenInput,
    )

    @cached_property
    def zone(self) -> tzinfo:
        """That of the jurisdiction asked for, or else of the region's first."""
        code = normal_code(self.cleaned_data.get("jurisdiction", ""))
        rows = sorted(Jurisdiction.linked(), key=lambda row: (row.code != code, bool(row.parent)))
        return rows[0].policy.tzinfo if rows else UTC

    def clean_q(self) -> tuple[str, ...]:
        asked = tuple(words.split(self.cleaned_data["q"]))
        if len(asked) > MOST_WORDS:
            raise forms.ValidationError(f"Search for {MOST_WORDS} words at most.")
        return asked

    def clean_date(self) -> tuple[datetime, datetime] | None:
        if not (day := self.cleaned_data["date"]):
            return None
        if not 1900 < day.year < 9999:
            raise forms.ValidationError("Give a date such as 2026-03-08.")
        return _midnight(day, self.zone), _midnight(day + timedelta(days=1), self.zone)

    def clean_after(self) -> datetime | None:
        return self._moment(self.cleaned_data["after"])

    def clean_before(self) -> datetime | None:
        return self._moment(self.cleaned_data["before"])

    def _moment(self, text: str) -> datetime | None:
        try:
            return read_past_moment(text, self.zone, END_OF_TIME) if text else None
        except NotUnderstood as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def incidents(self, actor: Actor, *, counting: bool = False) -> QuerySet[Incident]:
        asked = (_condition(name, v, actor, counting) for name, v in self.cleaned_data.items() if v)
        return visible_incidents(actor).filter(*asked).order_by("-received_at", "-id")

    def unknown_codes(self) -> Sequence[str]:
        """Why nothing can match: each code that is not on file, with the nearest that are."""
        return [
            str(Unknown(name, normal_code(code), model.objects.values_list("code", flat=True)))
            for name, model in CODES.items()
            if (code := self.cleaned_data[name]) and not _keys(model, code)
        ]


def _midnight(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, time.min, zone)


def _condition(name: str, value: Any, actor: Actor, counting: bool) -> Q:
    match name:
        case "q":
            numbered = Incident.objects.exclude(report_number="")
            keys = list(numbered.filter(report_number__iexact=" ".join(value)).values_list("pk"))
            mentioning = words.mentioning(value, actor, counting=counting)
            return mentioning | Q(pk__in=[key for (key,) in keys]) if keys else mentioning
        case "nature":
            return Q(nature__in=_keys(Nature, value))
        case "jurisdiction":
            return Q(jurisdiction__in=_keys(Jurisdiction, value))
        case "unit":
            theirs = Assignment.objects.filter(unit__in=_keys(Unit, value))
            return Q(pk__in=theirs.values("incident"))
        case "person":
            names = User.objects.filter(username__iexact=value).values_list("username", flat=True)
            return Q(pk__in=Entry.objects.filter(actor__in={value, *names}).values("incident"))
        case "date":
            return Q(received_at__gte=value[0], received_at__lt=value[1])
        case "after":
            return Q(received_at__gte=value)
        case "before":
            return Q(received_at__lt=value)
        case "list":
            return LISTS[value].condition()
    return Q(**{name: value})


def _keys(model: type[Nature | Jurisdiction | Unit], code: str) -> list[int]:
    """Looked up first, so that the planner knows how common this one is."""
    return list(model.objects.filter(code=normal_code(code)).values_list("pk", flat=True))

"""A report's question, as it stands in a URL."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

from django import forms

from dispatch.incidents.forms.fields import as_field_error
from dispatch.region.models import Jurisdiction
from dispatch.review.reports import scope
from dispatch.review.reports.behind import SELECTIONS
from dispatch.review.reports.in_force import policies_over_time
from dispatch.review.reports.measures import MEASURES
from dispatch.review.reports.scope import DIMENSIONS, NO_UNIT, Dimension, Group, Scope
from dispatch.rules.errors import Unknown
from dispatch.rules.notation import normal_code

YEARS = range(1900, 9999)
# In a query string, an offset's unescaped plus sign arrives as a space.
_LOST_PLUS = re.compile(r"(T[\d:.]+) (?=\d\d:?\d\d$)")


class GroupField(forms.CharField):
    """Finds retired codes too: the past refers to them."""

    def __init__(self, dimension: Dimension) -> None:
        super().__init__(label=dimension.label, max_length=64, required=False)
        self.dimension = dimension

    def clean(self, value: Any) -> Group | None:
        code, dimension = super().clean(value), self.dimension
        if not code:
            return None
        if dimension.of_unit and code == NO_UNIT.code:
            return NO_UNIT
        return dimension.groups([self._key(normal_code(code))])[0]

    def _key(self, code: str) -> int:
        if model := self.dimension.model:
            keys: dict[str, int] = dict(model.objects.values_list("code", "pk"))
            with as_field_error():
                if code not in keys:
                    raise Unknown(str(model._meta.verbose_name), code, keys)
            return keys[code]
        if self.dimension is scope.HOUR:
            if not re.fullmatch(r"[01]?[0-9]|2[0-3]", code):
                raise forms.ValidationError("Give an hour from 0 to 23.")
        elif not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", code):
            raise forms.ValidationError("Give a month such as 2026-03.")
        return int(code.replace("-", ""))


class MomentField(forms.CharField):
    def __init__(self, help_text: str) -> None:
        zone = "ISO 8601. With no offset, in the jurisdiction's zone."
        super().__init__(max_length=40, help_text=f"{help_text} {zone}")

    def clean(self, value: Any) -> datetime:
        text = _LOST_PLUS.sub(r"\1+", super().clean(value))
        with suppress(ValueError):
            if (moment := datetime.fromisoformat(text)).year in YEARS:
                return moment
        raise forms.ValidationError("Expected a date or a time, such as 2026-03-08T14:05:00-07:00.")


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")

    def validate(self, value: date) -> None:
        super().validate(value)
        if value.year not in YEARS:
            raise forms.ValidationError(f"Give a year from {YEARS[0]} to {YEARS[-1]}.")


def _clock_keeper(jurisdiction: Group | None) -> Jurisdiction:
    """With no jurisdiction, the region's first."""
    rows = Jurisdiction.linked()
    wanted = (r for r in rows if (r.pk == jurisdiction.key if jurisdiction else not r.parent))
    return next(wanted, Jurisdiction())


def zone_of(jurisdiction: Group | None) -> tzinfo:
    return _clock_keeper(jurisdiction).policy.tzinfo


def _on_clocks_then(period: Iterable[datetime], jurisdiction: Group | None) -> Iterator[datetime]:
    """A change of time zone moves no call out of a past period."""
    keeper = _clock_keeper(jurisdiction)
    policies = policies_over_time().get(keeper.pk)
    for bound in period:
        if bound.tzinfo:
            yield bound
        else:
            today = bound.replace(tzinfo=keeper.policy.tzinfo)
            yield bound.replace(tzinfo=policies.at(today).tzinfo) if policies else today


class ScopeForm(forms.Form):
    jurisdiction = GroupField(scope.JURISDICTION)
    simulated = forms.ChoiceField(
        label="Simulated calls",
        choices=[("no", "Left out"), ("yes", "Counted")],
        required=False,
        help_text="Whether they count. Blank: only in a demo.",
    )

    def period(self) -> tuple[datetime, datetime]:
        return self.cleaned_data["after"], self.cleaned_data["before"]

    def scope(self, *, demo: bool) -> Scope:
        data = self.cleaned_data
        after, before = _on_clocks_then(self.period(), data["jurisdiction"] or data.get("provider"))
        return Scope(
            after,
            before,
            {each: data[name] for name, each in DIMENSIONS.items() if data.get(name)},
            simulated=data["simulated"] == "yes" if data["simulated"] else demo,
            aid=data.get("aid", False),
        )

    def clean(self) -> None:
        if not self.errors and (asked := self.scope(demo=False)).before < asked.after:
            raise forms.ValidationError("The period ends before it starts.")


class PeriodForm(ScopeForm):
    """The API's question."""

    after = MomentField("Calls received at or after this.")
    before = MomentField("Calls received before this.")


class ReportForm(ScopeForm):
    """The pages' question: whole days, and any narrowing."""

    first = DayField(label="From")
    last = DayField(label="Through")
    station = GroupField(scope.STATION)
    unit = GroupField(scope.UNIT)
    nature = GroupField(scope.NATURE)
    hour = GroupField(scope.HOUR)
    month = GroupField(scope.MONTH)
    provider = GroupField(scope.PROVIDER)
    aid = forms.BooleanField(required=False)
    by = forms.ChoiceField(choices=[(each.name, each.label) for each in scope.BREAKDOWNS])
    measure = forms.ChoiceField(choices=[(name, each.label) for name, each in MEASURES.items()])
    records = forms.ChoiceField(choices=[(name, each[0]) for name, each in SELECTIONS.items()])
    page = forms.IntegerField(min_value=1, max_value=1_000_000)

    def period(self) -> tuple[datetime, datetime]:
        first, last = (datetime.combine(self.cleaned_data[n], time()) for n in ("first", "last"))
        return first, last + timedelta(days=1) if last >= first else last

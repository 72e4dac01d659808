from datetime import date, datetime, time
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.text import capfirst

from dispatch.audit.past import Past
from dispatch.backoffice.base import trail
from dispatch.region.models import Jurisdiction

ACTIONS = {"created": "+", "changed": "~", "deleted": "-"}


def _day(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class AuditFilter(forms.Form):
    """Offers only the tables given, and only the people who changed those."""

    person = forms.ChoiceField(required=False)
    jurisdiction = forms.ChoiceField(required=False)
    kind = forms.ChoiceField(required=False)
    action = forms.ChoiceField(required=False)
    start = _day("From")
    end = _day("Through")

    def __init__(self, data: Any, tables: trail.Tables) -> None:
        super().__init__(data, label_suffix="")
        self.tables = {str(table._meta.model_name): table for table in tables}
        places = Past().by_key(Jurisdiction, Jurisdiction.history.values_list("id", flat=True))
        kinds = {name: capfirst(t._meta.verbose_name_plural) for name, t in self.tables.items()}
        self._offer("person", "Anyone", {name: name for name in trail.authors(tables)})
        self._offer("jurisdiction", "All", {row.code: str(row) for row in places.values()})
        self._offer("kind", "All", kinds)
        self._offer("action", "All", {name: name.capitalize() for name in ACTIONS})

    def _offer(self, name: str, blank: str, labels: dict[str, Any]) -> None:
        field: Any = self.fields[name]
        field.choices = [("", blank), *sorted(labels.items(), key=lambda c: c[1].casefold())]

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and start > end:
            self.add_error("end", "This day is before the first one.")

    def listing(self) -> Any:
        asked = self.cleaned_data
        return trail.listing(
            [table for name, table in self.tables.items() if asked["kind"] in ("", name)],
            person=asked["person"],
            action=ACTIONS.get(asked["action"], ""),
            jurisdiction=asked["jurisdiction"],
            start=_local(asked["start"], time.min),
            end=_local(asked["end"], time.max),
        )


def _local(day: date | None, clock: time) -> datetime | None:
    return datetime.combine(day, clock, timezone.get_current_timezone()) if day else None

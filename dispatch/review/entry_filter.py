"""Narrowing an incident's history."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms

from dispatch.incidents.models import Alert, Entry
from dispatch.region.actors import Actor
from dispatch.review.search import words

GROUPS = {
    "dispatching": (
        "Requests and dispatches",
        {"request", "request_cancelled", "recommendation", "dispatch", "override", "voiced"}
        | {"upgrade", "aid", "alarm_withdrawn", "delivery"},
    ),
    "units": ("Unit statuses", {"unit_status", "aoi", "response_code", "receipt", "hold"}),
    "scene": (
        "Command and milestones",
        {"milestone", "status", "command", "command_vacated", "sector", "checklist"},
    ),
    "notices": ("Notices and alerts", {*Alert.Kind.values, "confirmed", "notices", "notify_held"}),
    "notes": ("Calls and notes", {"entered", "premise", *words.NOTE_KINDS}),
}


class EntryFilter(forms.Form):
    q = forms.CharField(label="Words", required=False, max_length=200)
    kind = forms.ChoiceField(
        choices=[("", "Any"), *((key, name) for key, (name, _) in GROUPS.items())], required=False
    )
    unit = forms.ChoiceField(required=False)
    person = forms.ChoiceField(required=False)

    def __init__(self, params: Mapping[str, Any], entries: Sequence[Entry]) -> None:
        super().__init__(params, auto_id="filter-%s")
        self.entries = entries
        for name, values in {
            "unit": {entry.unit.code for entry in entries if entry.unit}.union(
                *(
                    entry.data.get("units", ())
                    for entry in entries
                    if entry.kind == Entry.Kind.DISPATCH
                )
            ),
            "person": {entry.actor for entry in entries},
        }.items():
            choices = [("", "Any"), *((value, value) for value in sorted(values))]
            self.fields[name] = forms.ChoiceField(choices=choices, required=False)

    def matching(self, reader: Actor) -> list[Entry]:
        """A filter that is in error is shown as such, and hides nothing."""
        self.is_valid()
        return [entry for entry in self.entries if self._keeps(entry, reader)]

    def _keeps(self, entry: Entry, reader: Actor) -> bool:
        q, kind, unit, person = (self.cleaned_data.get(name) for name in self.fields)
        return (
            (not kind or entry.kind in GROUPS[kind][1])
            and (not person or entry.actor == person)
            and (not unit or _concerns(entry, unit))
            and all(word in entry.text_for(reader).upper() for word in words.split(q or ""))
        )


def _concerns(entry: Entry, call_sign: str) -> bool:
    named = re.search(rf"(?<![\w-]){re.escape(call_sign)}(?![\w-])", entry.text)
    return bool(named or (entry.unit and entry.unit.code == call_sign))

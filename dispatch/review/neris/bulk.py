"""Many payloads, chosen by date and jurisdiction. Each incident is sent, or left out with why."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from django import forms
from django.db.models import Q, QuerySet

from dispatch.connections.neris.payloads import Payload, Payloads, Unreportable, with_records
from dispatch.incidents.forms.fields import as_field_error
from dispatch.incidents.models import Incident
from dispatch.region.models import Jurisdiction
from dispatch.rules.clock_times import read_past_moment
from dispatch.rules.errors import Unknown
from dispatch.rules.notation import normal_code

ORDER = ("received_at", "id")
_ANY_TIME = datetime.max.replace(tzinfo=UTC)  # A month's export may be asked for before it ends.
_WHEN = "A date or time; with no offset, in each incident's own time zone."


@dataclass(frozen=True)
class LeftOut:
    number: str
    reasons: list[str]


class ExportForm(forms.Form):
    after = forms.CharField(max_length=40, required=False, help_text=f"Received from. {_WHEN}")
    before = forms.CharField(max_length=40, required=False, help_text=f"Received before. {_WHEN}")
    jurisdiction = forms.CharField(max_length=64, required=False, help_text="Blank: all of them.")
    open = forms.BooleanField(required=False, help_text="Include incidents that are still open.")
    simulated = forms.BooleanField(required=False, help_text="Include simulated incidents.")

    def clean_jurisdiction(self) -> list[Jurisdiction]:
        """A retired one is found too: its calls were real."""
        known = {row.code: row for row in Jurisdiction.linked()}
        code = normal_code(self.cleaned_data["jurisdiction"])
        with as_field_error():
            if code and code not in known:
                raise Unknown("jurisdiction", code, known)
        return [known[code]] if code else list(known.values())

    def clean(self) -> None:
        self._chosen = Q(pk__in=[])
        if self.errors:
            return
        for where in self.cleaned_data["jurisdiction"]:
            after, before = self._moment("after", where), self._moment("before", where)
            if after and before and after >= before:
                raise forms.ValidationError({"before": "It must be later than after."})
            span = {"received_at__gte": after, "received_at__lt": before}
            self._chosen |= Q(jurisdiction=where, **{key: at for key, at in span.items() if at})

    def _moment(self, name: str, where: Jurisdiction) -> datetime | None:
        if not (text := self.cleaned_data[name]):
            return None
        try:
            with as_field_error():
                return read_past_moment(text, where.policy.tzinfo, _ANY_TIME).astimezone(UTC)
        except forms.ValidationError as error:
            raise forms.ValidationError({name: error}) from None

    def incidents(self) -> QuerySet[Incident]:
        return with_records(Incident.objects.filter(self._chosen).order_by(*ORDER))

    def export(self, incidents: Iterable[Incident]) -> Iterator[Payload | LeftOut]:
        asked: dict[str, Any] = self.cleaned_data
        payloads = Payloads()
        for incident in incidents:
            if incident.is_simulated and not asked["simulated"]:
                yield LeftOut(incident.number, ["It is simulated."])
            elif not incident.is_closed and not asked["open"]:
                yield LeftOut(incident.number, ["It is still open."])
            else:
                try:
                    yield payloads.of(incident)
                except Unreportable as refusal:
                    yield LeftOut(incident.number, refusal.reasons)

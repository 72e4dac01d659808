"""Times as the floor reads and types them: in the jurisdiction's zone, on a 24-hour clock."""

from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property

from django import forms
from django.forms.utils import from_current_timezone
from django.utils import timezone

from dispatch.incidents.actions.calls.entering import CLOCK_SKEW
from dispatch.region.models import Jurisdiction

TIME_FORMATS = ("%H:%M:%S", "%H:%M", "%H%M")


class Clocks:
    """Every jurisdiction's zone, from one query."""

    @cached_property
    def _zones(self) -> dict[int | None, tzinfo]:
        rows = {row.pk: row for row in Jurisdiction.linked()}
        zones: dict[int | None, tzinfo] = {key: row.policy.tzinfo for key, row in rows.items()}
        zones[None] = next((zones[key] for key, row in rows.items() if not row.parent), UTC)
        return zones

    def zone(self, jurisdiction_id: int | None = None) -> tzinfo:
        """With no jurisdiction, the zone of the region's first."""
        return self._zones.get(jurisdiction_id, self._zones[None])


def read_time(text: str, zone: tzinfo) -> datetime | None:
    """A typed date and time, or a bare time, which means the last time the clock showed it."""
    with timezone.override(zone):
        try:
            clock = forms.TimeField(input_formats=TIME_FORMATS).clean(text)
        except forms.ValidationError:
            invalid = {"invalid": "Type a time such as 14:05:30, or 2026-03-01 14:05."}
            field = forms.DateTimeField(required=False, error_messages=invalid)
            moment: datetime | None = field.clean(text)
            return moment
        now = timezone.localtime(timezone.now() + CLOCK_SKEW)
        day = now.date() - timedelta(days=clock > now.time())
        return from_current_timezone(datetime.combine(day, clock))

from collections.abc import Callable
from datetime import datetime, tzinfo
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.fields import CodeField
from dispatch.audit.models import AuditedModel
from dispatch.rules import weekly
from dispatch.rules.errors import NotUnderstood

if TYPE_CHECKING:
    _CharField = models.CharField[str, str]
else:
    _CharField = models.CharField


class _RewrittenField(_CharField):
    """Stored in one spelling, however it was typed."""

    rewrite: Callable[[str], str]

    def clean(self, value: Any, model_instance: models.Model | None) -> str:
        try:
            return self.rewrite(super().clean(value, model_instance))
        except NotUnderstood as error:
            raise ValidationError("%(cause)s", params={"cause": error}) from None


class DaysField(_RewrittenField):
    rewrite = staticmethod(weekly.written_days)


class TimeOfDayField(_RewrittenField):
    rewrite = staticmethod(weekly.written_time)


class Schedule(AuditedModel):
    """Hours of the week in which a plan or a crew differs, such as weekday daytime."""

    code = CodeField(max_length=20, unique=True)
    days = DaysField(max_length=100, help_text="The days on which it starts: mon-fri, or sat sun.")
    starts = TimeOfDayField("from", max_length=30, help_text="Local time, such as 06:00.")
    ends = TimeOfDayField(
        "to",
        max_length=30,
        help_text="An earlier time is on the next day. The same time makes it 24 hours.",
    )

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return self.code

    @property
    def hours(self) -> weekly.Hours:
        return weekly.hours(self.days, self.starts, self.ends)

    @property
    def in_words(self) -> str:
        return f"{self.days}, {self.starts} to {self.ends}"

    def is_running(self, moment: datetime, tzinfo: tzinfo) -> bool:
        """On the clock of the jurisdiction that asks. A retired schedule never runs."""
        times = self.days, self.starts, self.ends
        return not self.retired and weekly.is_running(*times, moment, tzinfo)

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from dispatch.audit.fields import CodeField
from dispatch.audit.models import AuditedModel
from dispatch.plans.fields import RequirementsField
from dispatch.region.models import Jurisdiction

LEVELS = range(2, 10)
_level = [MinValueValidator(LEVELS[0]), MaxValueValidator(LEVELS[-1])]


class GreaterAlarm(AuditedModel):
    """What a second or later alarm adds to the units already there."""

    alarm_type = CodeField("type", max_length=20, blank=True, help_text="Blank for any type.")
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="greater_alarms")
    level = models.PositiveSmallIntegerField(validators=_level)
    through_level = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=_level, help_text="Blank for that one level."
    )
    requirements = RequirementsField()

    class Meta:
        ordering = ("jurisdiction", "level", "alarm_type")
        constraints = (
            models.UniqueConstraint(
                fields=["alarm_type", "jurisdiction", "level"], name="one_greater_alarm_per_level"
            ),
        )

    def __str__(self) -> str:
        through = f" to {self.through_level}" if self.through_level else ""
        return f"{self.alarm_type or 'Any'} alarm {self.level}{through} ({self.jurisdiction.code})"

    def clean(self) -> None:
        if self.level and self.through_level and self.through_level < self.level:
            raise ValidationError({"through_level": "The last level is below the first."})

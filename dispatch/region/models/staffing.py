from django.core.validators import MaxValueValidator
from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.region.models.fleet import LONGEST_DELAY_SECONDS, MOST_STAFFED, Unit, up_to
from dispatch.region.models.schedules import Schedule


class Staffing(AuditedModel):
    """A unit's crew while a schedule runs. Of two that run at once, the shorter one rules."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="staffing")
    schedule = models.ForeignKey(Schedule, models.PROTECT, related_name="staffing")
    staffed = models.PositiveSmallIntegerField(
        validators=[MaxValueValidator(MOST_STAFFED)],
        help_text="The people on board. With 0, it is not recommended.",
    )
    delay_seconds = up_to(
        LONGEST_DELAY_SECONDS, "delay", "Seconds; 0 for a crew in quarters. Blank takes the unit's."
    )

    class Meta:
        ordering = ("id",)
        verbose_name = "scheduled crew"
        constraints = (
            models.UniqueConstraint(
                fields=["unit", "schedule"],
                name="one_crew_a_schedule",
                violation_error_message="This unit has a crew for this schedule. Change that one.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.unit} during {self.schedule}"

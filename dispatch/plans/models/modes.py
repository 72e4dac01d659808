from django.db import models

from dispatch.audit.fields import CodeField
from dispatch.audit.models import AuditedModel
from dispatch.region.models import Jurisdiction

NORMAL = "NORMAL"


class Mode(AuditedModel):
    """A named set of reduced plans, such as for a storm. A plan joins it by naming it."""

    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100)

    class Meta:
        ordering = ("code",)
        constraints = (
            models.CheckConstraint(
                condition=~models.Q(code=NORMAL),
                name="normal_is_no_mode",
                violation_error_message=f"{NORMAL} is the word for ending a mode. Pick another.",
            ),
        )

    def __str__(self) -> str:
        return self.name


class ModeSwitch(models.Model):
    """A jurisdiction's last row is its present mode. No mode means its normal plans."""

    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="mode_switches")
    mode = models.ForeignKey(Mode, models.PROTECT, null=True, blank=True, related_name="switches")
    at = models.DateTimeField()
    actor = models.CharField(max_length=200)
    reason = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name_plural = "mode switches"

    def __str__(self) -> str:
        return f"{self.jurisdiction.name}: {self.mode or 'normal plans'}"

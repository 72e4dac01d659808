from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.plans.models.scope import jurisdiction_or_region


class RadioTerm(AuditedModel):
    """Something said on the air, and what it means."""

    class Kind(models.TextChoices):
        RADIO_CODE = "radio_code", "Radio code"
        DESIGNATION = "designation", "Unit designation"
        CLEAR_TEXT = "clear_text", "Clear text"

    term = models.CharField(max_length=100)
    kind = models.CharField(max_length=20, choices=Kind.choices)
    jurisdiction = jurisdiction_or_region()
    meaning = models.CharField(max_length=300)

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["term", "kind", "jurisdiction"],
                name="one_meaning_per_term",
                nulls_distinct=False,
            ),
        )

    def __str__(self) -> str:
        return self.term

from django.db import models

from dispatch.audit.fields import CodeField, CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.region.models.jurisdictions import Jurisdiction
from dispatch.region.models.places import Located


class Hospital(Located, AuditedModel):
    """Where a unit may take its patient."""

    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100)
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="hospitals")
    capabilities = CodeListField(
        blank=True, help_text="Your own words, separated by spaces: TRAUMA STROKE BURN."
    )

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return self.name

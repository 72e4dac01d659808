from django.contrib.postgres.fields import ArrayField
from django.db import models

from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident


class NerisReport(Record):
    """What NERIS holds of an incident for one department. Its deliveries say how sending went."""

    incident = models.ForeignKey(
        Incident, models.PROTECT, related_name="neris_reports", db_index=False
    )
    department_id = models.CharField(max_length=10)
    # Noted before anything is sent, since a sender may die before it can keep NERIS's answer.
    possible_ids = ArrayField(models.CharField(max_length=100), default=list)
    neris_id = models.CharField("NERIS id", max_length=300, blank=True)
    accepted = models.JSONField("dispatch last accepted", null=True, blank=True)

    class Meta:
        verbose_name = "NERIS report"
        constraints = (
            models.UniqueConstraint(fields=["incident", "department_id"], name="one_neris_report"),
        )

    def __str__(self) -> str:
        return f"{self.incident} for {self.department_id}"

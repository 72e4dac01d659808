from django.db import models

from dispatch.incidents.models.base import Record
from dispatch.incidents.models.deliveries import Delivery
from dispatch.incidents.models.incidents import Incident
from dispatch.region.models import Jurisdiction, Recipient, Unit

__all__ = ["Delivery", "Notification"]  # Release 0.1.0 had both here.


class Notification(Record):
    """Word for someone outside the center."""

    role = models.CharField(max_length=20, choices=Recipient.Role.choices)
    text = models.TextField()
    at = models.DateTimeField()
    actor = models.CharField(max_length=200)
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="+")
    battalion = models.CharField(max_length=20, blank=True)
    incident = models.ForeignKey(
        Incident, models.PROTECT, null=True, blank=True, related_name="notifications"
    )
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+")
    urgent = models.BooleanField()
    alerts = models.BooleanField("raises an alert of its own")
    held = models.BooleanField("waits for Condition One")

    class Meta:
        indexes = (models.Index(fields=["id"], condition=models.Q(held=True), name="held_notices"),)

    def __str__(self) -> str:
        return self.text

    @property
    def addressee(self) -> str:
        words = self.get_role_display().lower()
        if self.role == Recipient.Role.BATTALION_CHIEF and self.battalion:
            return f"{words} {self.battalion}"
        return f"the {words}"

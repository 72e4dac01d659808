import uuid

from django.db import models

from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.region.models import Jurisdiction, Recipient, Unit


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


class Delivery(Record):
    """One notification on its way to one address. It is marked sent only once it has been."""

    class Means(models.TextChoices):
        """Each is the field of `Recipient` that holds the address."""

        EMAIL = "email", "e-mail"
        WEBHOOK = "webhook", "webhook"

    class Outcome(models.TextChoices):
        SENT = "sent"
        FAILED = "failed"

    # Goes out with every attempt, so that a receiver can drop a repeat.
    key = models.UUIDField(default=uuid.uuid4)
    notification = models.ForeignKey(Notification, models.PROTECT, related_name="deliveries")
    recipient = models.ForeignKey(Recipient, models.PROTECT, related_name="deliveries")
    means = models.CharField(max_length=10, choices=Means.choices)
    due_at = models.DateTimeField()
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.CharField(max_length=300, blank=True)
    alert = models.ForeignKey("Alert", models.PROTECT, null=True, blank=True, related_name="+")
    outcome = models.CharField(max_length=10, blank=True, choices=Outcome.choices)
    ended_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name_plural = "deliveries"
        indexes = (
            models.Index(fields=["due_at"], condition=models.Q(outcome=""), name="live_deliveries"),
        )

    def __str__(self) -> str:
        return f"{self.get_means_display()} to {self.recipient}"

import uuid

from django.contrib.postgres.fields import ArrayField
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.region.models import Recipient


class Delivery(Record):
    """One message on its way to one receiver. It is marked sent only once it has been."""

    class Means(models.TextChoices):
        """A notification's two. Each is the field of `Recipient` that holds the address."""

        EMAIL = "email", "e-mail"
        WEBHOOK = "webhook", "webhook"

    class Topic(models.TextChoices):
        DISPATCH = "dispatch"
        UPDATE = "update"
        CANCELLATION = "cancellation"
        NOTIFICATION = "notification"
        REPORT = "report"
        TEST = "test"

    class Outcome(models.TextChoices):
        SENT = "sent"
        FAILED = "failed"
        EXPIRED = "expired"
        DROPPED = "dropped"  # there was no longer a reason to send it

    # Goes out with every attempt, so that a receiver can drop a repeat.
    key = models.UUIDField(default=uuid.uuid4)
    means = models.CharField(max_length=30, help_text="Which transport sends it.")
    lane = models.CharField(max_length=100, db_default="", help_text="One for each receiver.")
    receiver = models.CharField(max_length=200, db_default="", help_text="As people know it.")
    topic = models.CharField(max_length=20, choices=Topic.choices, db_default="notification")
    incident = models.ForeignKey(
        Incident, models.PROTECT, null=True, blank=True, related_name="deliveries"
    )
    units = ArrayField(
        models.CharField(max_length=20),
        blank=True,
        default=list,
        db_default=[],
        help_text="The call signs to raise by radio if it does not arrive.",
    )
    payload = models.JSONField(blank=True, default=dict, db_default={}, encoder=DjangoJSONEncoder)
    urgent = models.BooleanField(db_default=True, help_text="Goes on Condition Two as well.")
    notification = models.ForeignKey(
        "Notification", models.PROTECT, null=True, blank=True, related_name="deliveries"
    )
    recipient = models.ForeignKey(
        Recipient, models.PROTECT, null=True, blank=True, related_name="deliveries"
    )

    queued_at = models.DateTimeField(null=True, default=timezone.now)
    due_at = models.DateTimeField()
    expires_at = models.DateTimeField(null=True, blank=True)
    # A sender has it until then, and keeps putting that off for as long as it lives.
    leased_until = models.DateTimeField(null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    tried_at = models.DateTimeField(null=True, blank=True)
    failed_at = models.DateTimeField(null=True, blank=True)
    late = models.BooleanField(db_default=False, help_text="It has failed once, or waited long.")
    error = models.CharField(max_length=300, blank=True)
    alert = models.ForeignKey("Alert", models.PROTECT, null=True, blank=True, related_name="+")
    outcome = models.CharField(max_length=10, blank=True, choices=Outcome.choices)
    result = models.JSONField(blank=True, default=dict, db_default={}, encoder=DjangoJSONEncoder)
    ended_at = models.DateTimeField(null=True, blank=True)
    unreported = models.BooleanField(
        db_default=False, help_text="The history and the alerts have yet to hear how it went."
    )

    class Meta:
        verbose_name_plural = "deliveries"
        indexes = (
            models.Index(fields=["due_at"], condition=models.Q(outcome=""), name="live_deliveries"),
            models.Index(fields=["lane", "id"], name="deliveries_by_lane"),
            models.Index(
                fields=["id"], condition=models.Q(unreported=True), name="unreported_deliveries"
            ),
        )

    def __str__(self) -> str:
        if self.recipient and self.notification_id:
            return f"{self.Means(self.means).label} to {self.recipient}"
        return f"{self.topic} to {self.receiver}"

    @property
    def receiver_id(self) -> int:
        """The 3 of the lane `pager:3`."""
        return int(self.lane.rpartition(":")[2])

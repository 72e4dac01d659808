from datetime import timedelta

from django.db import models

from dispatch.incidents.models.assignments import Assignment
from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.region.models import Unit

_live = models.Q(outcome="")


class TimerQuerySet(models.QuerySet["Timer"]):
    def live(self) -> "TimerQuerySet":
        return self.filter(_live)


class Timer(Record):
    """Work that is due at a time. Its effect and its outcome commit together."""

    class Kind(models.TextChoices):
        RECOMMEND = "recommend", "Recommendation"
        REFRESH = "refresh", "Refresh of a recommendation"
        RECEIPT = "receipt", "Check of a terminal's receipt"
        ACK_REQUEST = "ack_request", "Acknowledgment request"
        COVER = "cover"
        NO_CONTACT = "no_contact", "No contact"
        PHONE = "phone", "Reminder to phone"
        ELAPSED = "elapsed", "Elapsed-time notice"
        AOI_END = "aoi_end", "End of AOI"
        WAITING = "waiting", "Waiting-call alert"
        SCHEDULED = "scheduled", "Start of a scheduled call"
        LONG_TRANSFER = "long_transfer", "Extended-transfer prompt"
        OVERDUE = "overdue", "Unavailable too long"

    class Outcome(models.TextChoices):
        FIRED = "fired"
        CANCELLED = "cancelled"
        FAILED = "failed"

    kind = models.CharField(max_length=20, choices=Kind.choices)
    due_at = models.DateTimeField()
    incident = models.ForeignKey(
        Incident, models.PROTECT, null=True, blank=True, related_name="timers"
    )
    assignment = models.ForeignKey(
        Assignment, models.PROTECT, null=True, blank=True, related_name="timers"
    )
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="timers")
    # The policy that it started with: a later edit does not move a running timer.
    policy = models.JSONField(default=dict)

    outcome = models.CharField(max_length=10, blank=True, choices=Outcome.choices)
    ended_at = models.DateTimeField(null=True, blank=True)
    run_by = models.CharField(max_length=10, blank=True)

    objects = TimerQuerySet.as_manager()

    class Meta:
        indexes = (models.Index(fields=["due_at"], condition=_live, name="live_timers"),)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} due {self.due_at:%Y-%m-%d %H:%M:%S %Z}"

    @property
    def lateness(self) -> timedelta:
        """Of one that has been taken up."""
        assert self.ended_at
        return self.ended_at - self.due_at


class Heartbeat(models.Model):
    """When a worker last ran a task. A stuck worker can still answer a ping."""

    name = models.CharField(max_length=20, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name

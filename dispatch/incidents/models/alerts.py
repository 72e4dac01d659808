from enum import StrEnum, auto

from django.db import models

from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.region.models import Unit


class Alert(Record):
    """Something that a person must see. It stays open until confirmed or overtaken by events."""

    class Kind(models.TextChoices):
        """Most urgent first."""

        EMERGENCY = "emergency", "Emergency"
        TIMER_FAILED = "timer_failed", "Timer failed"
        PREEMPTED = "preempted", "Unit preempted"
        WAITING = "waiting", "Call waiting"
        UNCOVERED = "uncovered", "Call uncovered"
        DUE = "due", "Scheduled call due"
        NO_LOCATION = "no_location", "No location"
        BETTER_FIX = "better_fix", "Better location"
        PHONE = "phone", "Phone call to make"
        NO_CONTACT = "no_contact", "No contact"
        COVER = "cover", "Cover"
        SHORTFALL = "shortfall", "Shortfall"
        CLOSER = "closer", "Closer unit"
        NOT_RECEIVED = "not_received", "Dispatch not received"
        UNDELIVERED = "undelivered", "Not delivered"
        ACK_REQUEST = "ack_request", "Ask to acknowledge"
        UPDATE = "update", "Update to relay"
        LATE_ACK = "late_ack", "Late acknowledgment"
        UNSECURED = "unsecured", "Scene not secure"
        SELF_DISPATCH = "self_dispatch", "Self-dispatch"
        DUPLICATE = "duplicate", "Likely duplicate"
        ALL_CALL = "all_call", "ALL CALL"
        CHANNEL = "channel", "Channel change"
        ELAPSED = "elapsed", "Elapsed time"
        STAGING = "staging", "Level II staging"
        NOTIFY = "notify", "Notification"
        LOW_COVERAGE = "low_coverage", "Low coverage"
        MOVE_UP = "move_up", "Consider move-ups"
        CONDITION = "condition", "Condition"
        LONG_TRANSFER = "long_transfer", "Extended transfer"
        CLEARED = "cleared", "Unit cleared itself"
        OVERDUE = "overdue", "Unit overdue"

    class Cause(StrEnum):
        """Tells apart the alerts of one kind that end differently."""

        PLACE = auto()
        NATURE = auto()
        STAGING = auto()
        UNNEEDED = auto()
        OFFER = auto()  # of a channel
        FIRST_ALARM = auto()
        PASS = auto()
        PAGE = auto()
        CALLED_OFF = auto()  # a unit that was asked for by phone

    MOOT_WHEN_CLOSED = (
        Kind.UNCOVERED,
        Kind.DUE,
        Kind.NO_LOCATION,
        Kind.BETTER_FIX,
        Kind.COVER,
        Kind.SHORTFALL,
        Kind.CLOSER,
        Kind.ALL_CALL,
        Kind.CLEARED,
        Kind.NOT_RECEIVED,
        Kind.ACK_REQUEST,
        Kind.LATE_ACK,
        Kind.ELAPSED,
        Kind.PREEMPTED,
        Kind.WAITING,
        Kind.UNSECURED,
        Kind.SELF_DISPATCH,
        Kind.CHANNEL,
        Kind.UPDATE,
        Kind.STAGING,
        Kind.MOVE_UP,
        Kind.DUPLICATE,
        Kind.LONG_TRANSFER,
    )

    kind = models.CharField(max_length=24, choices=Kind.choices)
    incident = models.ForeignKey(
        Incident, models.PROTECT, null=True, blank=True, related_name="alerts"
    )
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="alerts")
    # What it is about: the request, or the report whose striking out takes it back.
    request = models.ForeignKey(
        "Request", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    entry = models.ForeignKey(
        "Entry", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    cause = models.CharField(
        max_length=64, blank=True, db_default="", help_text="Tells apart the alerts of one kind."
    )
    due_at = models.DateTimeField()
    at = models.DateTimeField("raised at")
    text = models.TextField()
    confirmed_at = models.DateTimeField(null=True, blank=True)
    confirmed_by = models.CharField(max_length=200, blank=True)

    class Meta:
        indexes = (
            models.Index(fields=["id"], condition=models.Q(confirmed_at=None), name="open_alerts"),
        )

    def __str__(self) -> str:
        return self.text

    @property
    def urgency(self) -> int:
        """0 is the most urgent."""
        return self.Kind.values.index(self.kind)

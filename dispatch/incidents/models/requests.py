from django.contrib.postgres.fields import ArrayField
from django.db import models

from dispatch.incidents.models.assignments import Assignment
from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident


class Request(Record):
    """A call for units. It waits until it is dispatched or its cancellation is recorded."""

    class Kind(models.TextChoices):
        INITIAL = "initial", "Initial assignment"
        BALANCE = "balance"
        SPECIAL_CALL = "special_call", "Special call"
        GREATER_ALARM = "greater_alarm", "Greater alarm"
        COVER = "cover"
        REPLACEMENT = "replacement"

    class State(models.TextChoices):
        WAITING = "waiting"
        DISPATCHED = "dispatched"
        CANCELLED = "cancelled"

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="requests")
    kind = models.CharField(max_length=16, choices=Kind.choices)
    state = models.CharField(max_length=12, choices=State.choices, default=State.WAITING)
    label = models.CharField(max_length=200)
    requirements = models.TextField(blank=True)
    response_type = models.CharField(max_length=64, blank=True)
    plan_version = models.JSONField(default=dict)
    automatic = models.BooleanField(default=False, help_text="Dispatched without a review.")
    replaces = models.ForeignKey(
        Assignment, models.PROTECT, null=True, blank=True, related_name="replacements"
    )
    requested_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.label

    @property
    def alarm_level(self) -> int:
        """A greater alarm's level, which its label holds: "Alarm 2 STRUCT". Otherwise 0."""
        return int(self.label.split()[1]) if self.kind == self.Kind.GREATER_ALARM else 0

    @property
    def credits_assigned(self) -> bool:
        """Whether the units already on the incident count towards it."""
        return self.kind in (self.Kind.INITIAL, self.Kind.BALANCE)


class Recommendation(Record):
    """The units proposed for some requests, kept with the inputs of the decision."""

    class State(models.TextChoices):
        WAITING = "waiting"
        DISPATCHED = "dispatched"
        SUPERSEDED = "superseded"

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="recommendations")
    requests = models.ManyToManyField(Request, related_name="recommendations")
    state = models.CharField(max_length=12, choices=State.choices, default=State.WAITING)
    computed_at = models.DateTimeField()
    computed_by = models.CharField(max_length=10)

    # The fields of `proposals.Proposal`.
    units = models.JSONField(default=list)
    credited = models.JSONField(default=list)
    passed_over = models.JSONField(default=list)
    shortfall = ArrayField(models.CharField(max_length=300), default=list)
    out_of_range = ArrayField(models.CharField(max_length=300), default=list)

    sent = ArrayField(models.CharField(max_length=20), default=list)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["incident"],
                condition=models.Q(state="waiting"),
                name="one_waiting_recommendation",
            ),
        )

    def __str__(self) -> str:
        return ", ".join(self.call_signs) or "no units"

    @property
    def call_signs(self) -> list[str]:
        return [pick["unit"] for pick in self.units]

from django.contrib.postgres.fields import ArrayField
from django.db import models

from dispatch.incidents.models.assignments import Assignment
from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.plans.models import Nature
from dispatch.rules.people import People


class Request(Record):
    """A call for units. It waits until a first unit answers it, and is a need until it ends."""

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
    nature = models.ForeignKey(
        Nature,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        help_text="The nature whose response this is.",
    )
    restates = models.BooleanField(
        default=False, db_default=False, help_text="It names slots that other requests are owed."
    )
    ended = models.BooleanField(default=False, db_default=False)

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

    @property
    def is_waiting(self) -> bool:
        return self.state == self.State.WAITING


class Waiver(models.Model):
    """Slots of a request that are owed no longer, though no unit on the incident fills them."""

    class Reason(models.TextChoices):
        WAIVED = "waived"
        SERVED = "served"
        LEFT_OVER = "left_over", "Left over at a hold, under control or the last clearing"
        OUT_OF_RANGE = "out_of_range", "Nobody was in range"
        TRANSFERRED = "transferred", "Another request took them over"

    request = models.ForeignKey(Request, models.PROTECT, related_name="waivers")
    slots = ArrayField(models.CharField(max_length=300))
    reason = models.CharField(max_length=12, choices=Reason.choices)
    # The report that ended them. Striking it out brings them back.
    entry = models.ForeignKey(
        "Entry", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    def __str__(self) -> str:
        return f"{', '.join(self.slots)}: {self.get_reason_display().lower()}"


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
    basis = models.CharField(
        max_length=32, blank=True, db_default="", help_text="A digest of what was asked, and where."
    )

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

    @property
    def people(self) -> People:
        return People.on(self.units)

    @property
    def cautions(self) -> str:
        """What is wrong with it, in sentences that each begin with a space."""
        said = [
            f"{p['unit']} would leave #{p['preempts']}" for p in self.units if p.get("preempts")
        ]
        if self.shortfall:
            said.append(f"SHORTFALL: {', '.join(self.shortfall)}")
        if self.out_of_range:
            said.append(f"Nobody in range for: {', '.join(self.out_of_range)}")
        return "".join(f" {each}." for each in said)

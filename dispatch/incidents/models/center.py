"""The state of the center as a whole."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from dispatch.incidents.models.base import Record
from dispatch.region.models import Jurisdiction


class ConditionChange(models.Model):
    """The last row is the present condition. A trigger refuses to change or delete one."""

    class Condition(models.IntegerChoices):
        ONE = 1, "Condition One"
        TWO = 2, "Condition Two"

    condition = models.PositiveSmallIntegerField(choices=Condition.choices)
    at = models.DateTimeField()
    actor = models.CharField(max_length=200)

    def __str__(self) -> str:
        return self.get_condition_display()


class CoverageDip(Record):
    """A time during which a jurisdiction was below any of its minimums."""

    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="+")
    began_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True, blank=True)
    alert = models.ForeignKey("Alert", models.PROTECT, related_name="+")

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["jurisdiction"], condition=models.Q(ended_at=None), name="one_open_dip"
            ),
        )

    def __str__(self) -> str:
        return f"Low coverage in {self.jurisdiction}"


class CoverageGap(Record):
    """A time during which some first-due areas called for move-ups. It began with its alert."""

    class Kind(models.TextChoices):
        COMPROMISED = "compromised", "Coverage compromised"
        ADJACENT = "adjacent", "Adjacent areas uncovered"

    kind = models.CharField(max_length=12, choices=Kind.choices)
    areas = ArrayField(models.CharField(max_length=20), help_text="The codes of their stations.")
    ended_at = models.DateTimeField(null=True, blank=True)
    alert = models.ForeignKey("Alert", models.PROTECT, related_name="+")

    class Meta:
        indexes = (
            models.Index(fields=["id"], condition=models.Q(ended_at=None), name="open_gaps"),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {', '.join(self.areas)}"


class ChangeMark(models.Model):
    """Something has changed since the last pass. There are no more than concurrent actions."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Changed at {self.at:%H:%M:%S}"


class Pass(Record):
    """The latest pass over the open calls. There is one row."""

    began_at = models.DateTimeField(null=True)
    # While it runs this is its lease, so a process that dies in a pass holds up no other for long.
    next_from = models.DateTimeField(null=True)
    edition = models.TextField(blank=True, help_text="The configuration that it saw.")

    class Meta:
        verbose_name_plural = "passes"

    def __str__(self) -> str:
        return f"Pass of {self.began_at}"

import random

from django.db import models

from dispatch.incidents.models import Assignment, Incident
from dispatch.incidents.models.base import Record


class DemoMark(models.Model):
    """Its presence says that this database is a demonstration. It travels with a backup."""

    loaded_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return "Demonstration"


class Exercise(Record):
    """One run of the simulator."""

    running = models.BooleanField(default=True)
    calls_per_hour = models.FloatField()
    seed = models.BigIntegerField()
    plays_dispatcher = models.BooleanField()
    started_by = models.CharField(max_length=200)
    ends_at = models.DateTimeField()
    next_call_at = models.DateTimeField()
    # The one dispatch that is never answered.
    silent = models.ForeignKey(Assignment, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["running"], condition=models.Q(running=True), name="one_running_exercise"
            ),
        )

    def __str__(self) -> str:
        return f"Exercise {self.pk}"

    @classmethod
    def current(cls) -> "Exercise | None":
        return cls.objects.filter(running=True).first()

    def dice(self, *about: object) -> random.Random:
        """The same seed and question give the same answer, whichever process asks, and when."""
        return random.Random(" ".join(map(str, (self.seed, *about))))


class SimulatedCall(Record):
    """How far an incident's story has got."""

    exercise = models.ForeignKey(Exercise, models.PROTECT, related_name="calls")
    incident = models.OneToOneField(Incident, models.PROTECT, related_name="+")
    ordinal = models.PositiveIntegerField()
    story = models.CharField(max_length=20)
    steps_done = models.PositiveSmallIntegerField(default=0)
    last_step_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.incident} ({self.story})"

    def dice(self, *about: object) -> random.Random:
        return self.exercise.dice(self.ordinal, *about)


class TrialCall(models.Model):
    """A test call that found its place and its units. It is no incident, and alerted nobody."""

    tried_at = models.DateTimeField(auto_now_add=True)
    nature = models.TextField()
    address = models.TextField()
    units = models.TextField()

    def __str__(self) -> str:
        return f"{self.nature} at {self.address} would get {self.units}"

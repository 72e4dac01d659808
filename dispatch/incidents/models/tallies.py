from django.db import models

from dispatch.incidents.models.timers import Timer


class Tally(models.Model):
    """Some measurements of fired timers that fell into one bucket. `tallies` explains."""

    class Measure(models.TextChoices):
        LAG = "lag", "From a timer's deadline until it was taken up"
        RECOMMENDATION = "recommendation", "From asking for a recommendation until it was stored"
        FAILURE = "failure", "A timer that was set aside"

    measure = models.CharField(max_length=20, choices=Measure.choices)
    kind = models.CharField(max_length=20, choices=Timer.Kind.choices)
    run_by = models.CharField(max_length=10)
    within_seconds = models.FloatField()
    count = models.BigIntegerField(default=1)
    # Whole, since a sum of floats could shrink when added in another order.
    microseconds = models.BigIntegerField()

    class Meta:
        verbose_name_plural = "tallies"

    def __str__(self) -> str:
        return f"{self.measure} of {self.kind}: {self.count} within {self.within_seconds} s"

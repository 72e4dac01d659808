from django.db import models

from dispatch.region.models.fleet import LONGEST_TRACKER


class UnknownTracker(models.Model):
    """One that has reported from a listed network, and that no unit has."""

    tracker = models.CharField(max_length=LONGEST_TRACKER, unique=True)
    sender = models.GenericIPAddressField("sent from")
    latitude = models.FloatField()
    longitude = models.FloatField()
    heard_at = models.DateTimeField("last heard")

    class Meta:
        ordering = ("-heard_at", "-id")

    def __str__(self) -> str:
        return self.tracker

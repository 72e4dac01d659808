from django.db import models

from dispatch.region.models import Hospital


class Diversion(models.Model):
    """A hospital asks for no patients until a time. Its newest row is the one that counts."""

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="diversions")
    at = models.DateTimeField()
    until = models.DateTimeField()
    reason = models.CharField(max_length=200, blank=True)
    actor = models.CharField(max_length=200)

    def __str__(self) -> str:
        return f"{self.hospital}: {self.reason}"

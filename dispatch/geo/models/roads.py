"""The road network, and the places where it is closed for a time."""

import uuid

from django.db import models
from django.utils import timezone


class RoadNetwork(models.Model):
    """The one network in use. Each import has a new key, which is how processes notice it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    stored_at = models.DateTimeField(default=timezone.now)
    arrays = models.BinaryField()

    def __str__(self) -> str:
        return f"Roads of {self.stored_at:%Y-%m-%d}"


class ClosureQuerySet(models.QuerySet["RoadClosure"]):
    def in_force(self) -> "ClosureQuerySet":
        return self.filter(reopened_at=None, until__gt=timezone.now()).order_by("id")


class RoadClosure(models.Model):
    """A barrier across a road. It is a name and a point, so it outlasts the network."""

    road = models.CharField(max_length=255, blank=True)
    place = models.CharField(max_length=255)
    latitude = models.FloatField()
    longitude = models.FloatField()
    reason = models.CharField(max_length=200, blank=True)
    closed_at = models.DateTimeField()
    closed_by = models.CharField(max_length=200)
    until = models.DateTimeField()
    reopened_at = models.DateTimeField(null=True, blank=True)
    reopened_by = models.CharField(max_length=200, blank=True)

    objects = ClosureQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.road or 'The unnamed road'} at {self.place}"

"""Street centerlines. They are loaded in bulk, so they keep no history."""

from django.contrib.postgres.fields import ArrayField
from django.db import models


class Centerline(models.Model):
    """One unbroken stretch of a street. Left, right, from and to go by the order of its points."""

    class Parity(models.TextChoices):
        ODD = "O"
        EVEN = "E"
        BOTH = "B"

    class Travel(models.TextChoices):
        BOTH_WAYS = "B"
        FORWARD = "FT"
        BACKWARD = "TF"
        CLOSED = "N"

    street = models.TextField(blank=True, db_index=True)  # a `Street`'s name; a ramp may have none
    feature = models.TextField(blank=True)  # the file's own id
    latitudes = ArrayField(models.FloatField())
    longitudes = ArrayField(models.FloatField())

    # A side with no parity has no house numbers.
    left_from = models.PositiveIntegerField(default=0)
    left_to = models.PositiveIntegerField(default=0)
    left_parity = models.TextField(blank=True, choices=Parity)
    left_city = models.TextField(blank=True)
    right_from = models.PositiveIntegerField(default=0)
    right_to = models.PositiveIntegerField(default=0)
    right_parity = models.TextField(blank=True, choices=Parity)
    right_city = models.TextField(blank=True)

    travel = models.TextField(choices=Travel, default=Travel.BOTH_WAYS)
    mph = models.FloatField(null=True, blank=True)
    # As OpenStreetMap's `highway`: one of `roads.ways.KINDS`, or "path". Blank if not known.
    road_class = models.TextField(blank=True)
    # Ends that touch are joined only if they are on one level.
    from_level = models.SmallIntegerField(default=0)
    to_level = models.SmallIntegerField(default=0)

    def __str__(self) -> str:
        return self.street or "An unnamed road"

    @property
    def points(self) -> list[tuple[float, float]]:
        """Latitude and longitude, to six places."""
        return list(zip(self.latitudes, self.longitudes, strict=True))

"""Address points and intersections. They are loaded in bulk, so they keep no history."""

from django.db import models


class Street(models.Model):
    """A name that addresses and intersections use, in the parts by which it is looked up."""

    name = models.TextField(primary_key=True)
    direction = models.TextField(blank=True)
    stem = models.TextField(db_index=True)
    kind = models.TextField(blank=True)
    quadrant = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name


class Address(models.Model):
    """One point. A large site has several with the same address."""

    street = models.TextField()
    prefix = models.TextField(blank=True, db_default="")  # the 112- of 112-10, or the N of N123
    number = models.PositiveIntegerField()
    suffix = models.TextField(blank=True)
    unit = models.TextField(blank=True)
    city = models.TextField(blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    batch = models.PositiveIntegerField(db_default=0)  # the number of the import that added it

    class Meta:
        verbose_name_plural = "addresses"
        indexes = (
            models.Index(fields=["street", "number"], name="address_along_street"),
            models.Index(fields=["number"], name="address_by_number"),
        )

    def __str__(self) -> str:
        return f"{self.house} {self.street}"

    @property
    def house(self) -> str:
        return f"{self.prefix}{self.number}{' ' * ('/' in self.suffix)}{self.suffix}"


class Intersection(models.Model):
    """Each is stored twice, once from either street."""

    street = models.TextField(db_index=True)
    cross = models.TextField()
    latitude = models.FloatField()
    longitude = models.FloatField()
    # Centerlines and a file of roads each replace only their own.
    of_centerlines = models.BooleanField(db_default=False)

    def __str__(self) -> str:
        return f"{self.street}/{self.cross}"

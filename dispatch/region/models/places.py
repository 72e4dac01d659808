from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.audit.models import AuditedModel
from dispatch.region.models.jurisdictions import Jurisdiction, Zone


class Located(models.Model):
    latitude = models.FloatField(validators=[MinValueValidator(-90), MaxValueValidator(90)])
    longitude = models.FloatField(validators=[MinValueValidator(-180), MaxValueValidator(180)])

    class Meta:
        abstract = True


class Place(Located, AuditedModel):
    """A location that callers know by name."""

    name = models.CharField(max_length=100, unique=True)
    address = models.CharField(max_length=200, blank=True)
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="places")
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, blank=True, related_name="places")

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def called(cls, text: str) -> "Place | None":
        """By its name or its address, in any case."""
        return cls._by_wording().get(" ".join(text.split()).upper())

    @classmethod
    @cached_until_edit
    def _by_wording(cls) -> dict[str, "Place"]:
        places = cls.objects.filter(retired=False).select_related("jurisdiction", "zone")
        return {
            wording.upper(): place
            for place in places.reverse()
            for wording in (place.address, place.name)
            if wording
        }

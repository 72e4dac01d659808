from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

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
        if not (text := " ".join(text.split())):
            return None
        named = models.Q(name__iexact=text) | models.Q(address__iexact=text)
        places = cls.objects.filter(named, retired=False)
        return places.select_related("jurisdiction", "zone").first()

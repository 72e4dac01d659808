from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.geo import geojson, shapes
from dispatch.region.models.fleet import Station
from dispatch.region.models.jurisdictions import Jurisdiction, Zone
from dispatch.rules.errors import NotUnderstood

if TYPE_CHECKING:
    _TextField = models.TextField[str, str]
else:
    _TextField = models.TextField

FAR_MILES = 300


class OutlineField(_TextField):
    """A GeoJSON geometry as canonical text. History keeps it whole, and shows `summarize`."""

    def clean(self, value: Any, model_instance: models.Model | None) -> str:
        try:
            return geojson.outline(super().clean(value, model_instance))
        except NotUnderstood as error:
            raise ValidationError(str(error)) from None

    def summarize(self, value: str) -> str:
        return shapes.summary(value) if value else ""


class Boundary(AuditedModel):
    """The outline of a jurisdiction or of a zone. It is apart so that their rows stay small."""

    jurisdiction = models.OneToOneField(
        Jurisdiction, models.PROTECT, null=True, blank=True, related_name="drawn"
    )
    zone = models.OneToOneField(Zone, models.PROTECT, null=True, blank=True, related_name="drawn")
    outline = OutlineField(help_text="GeoJSON polygons, in longitude and latitude.")

    class Meta:
        ordering = ("id",)
        verbose_name_plural = "boundaries"
        constraints = (
            models.CheckConstraint(
                condition=models.Q(jurisdiction=None) ^ models.Q(zone=None),
                name="boundary_of_one_thing",
                violation_error_message="Choose either a jurisdiction or a zone.",
            ),
        )

    def __str__(self) -> str:
        return f"Boundary of {self.jurisdiction or self.zone}"

    def clean(self) -> None:
        """Refuses swapped axes and a lost minus sign, which would put every call outside."""
        try:
            area = shapes.area_of(geojson.outline(self.outline))
        except NotUnderstood:
            return  # The field has said why.
        stations = Station.objects.filter(retired=False).values_list("latitude", "longitude")
        near = (area.covers(at) or area.border_is_within(FAR_MILES, at) for at in stations)
        if stations and not any(near):
            raise ValidationError(
                "It lies far from every station. GeoJSON has the longitude first; mind its sign."
            )

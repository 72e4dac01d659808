from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.fields import CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.plans.models.milestones import Milestone
from dispatch.plans.models.scope import jurisdiction_or_region
from dispatch.rules.errors import Unknown

# The times that the center keeps by itself. Any other source is a milestone's code.
OWN_SOURCES = (
    *("DISPATCHED", "RESPONDING", "STAGED", "ON_SCENE", "TRANSPORTING", "AT_DESTINATION"),
    *("LEFT_DESTINATION", "CANCELED", "CLEARED", "COMMAND"),
)


class NerisTime(AuditedModel):
    """Which of the center's times fills one of NERIS's."""

    class Field(models.TextChoices):
        DISPATCH = "dispatch", "Unit: dispatch"
        ENROUTE_TO_SCENE = "enroute_to_scene", "Unit: en route to scene"
        STAGING = "staging", "Unit: staging"
        ON_SCENE = "on_scene", "Unit: on scene"
        CANCELED_ENROUTE = "canceled_enroute", "Unit: canceled en route"
        UNIT_CLEAR = "unit_clear", "Unit: clear"
        AT_PATIENT = "at_patient", "Medical: at patient"
        TRANSFERRED_TO_AGENCY = "transferred_to_agency", "Medical: transferred to agency"
        ENROUTE_TO_HOSPITAL = "enroute_to_hospital", "Medical: en route to hospital"
        ARRIVED_AT_HOSPITAL = "arrived_at_hospital", "Medical: arrived at hospital"
        TRANSFERRED_TO_FACILITY = "transferred_to_facility", "Medical: transferred to facility"
        HOSPITAL_CLEARED = "hospital_cleared", "Medical: hospital cleared"
        COMMAND_ESTABLISHED = "command_established", "Tactic: command established"
        COMPLETED_SIZEUP = "completed_sizeup", "Tactic: size-up complete"
        PRIMARY_SEARCH_BEGIN = "primary_search_begin", "Tactic: primary search begun"
        PRIMARY_SEARCH_COMPLETE = "primary_search_complete", "Tactic: primary search complete"
        WATER_ON_FIRE = "water_on_fire", "Tactic: water on fire"
        FIRE_KNOCKED_DOWN = "fire_knocked_down", "Tactic: fire knocked down"
        FIRE_UNDER_CONTROL = "fire_under_control", "Tactic: fire under control"
        SUPPRESSION_COMPLETE = "suppression_complete", "Tactic: suppression complete"
        EXTRICATION_COMPLETE = "extrication_complete", "Tactic: extrication complete"

    field = models.CharField("NERIS field", max_length=30, choices=Field.choices)
    jurisdiction = jurisdiction_or_region()
    sources = CodeListField(
        blank=True,
        help_text="The earliest of these is sent; blank sends nothing. Milestone codes, or: "
        f"{' '.join(OWN_SOURCES)}.",
    )

    class Meta:
        verbose_name = "NERIS time"
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["field", "jurisdiction"],
                name="one_row_per_neris_time",
                nulls_distinct=False,
            ),
        )

    def __str__(self) -> str:
        return self.field

    def clean(self) -> None:
        if self.retired:
            return
        known = {*OWN_SOURCES, *Milestone.objects.values_list("code", flat=True)}
        if unknown := [code for code in self.sources or () if code not in known]:
            errors = [str(Unknown("milestone or unit time", code, known)) for code in unknown]
            raise ValidationError({"sources": errors})

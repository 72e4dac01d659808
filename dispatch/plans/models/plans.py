from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.fields import CodeField
from dispatch.audit.models import AuditedModel
from dispatch.plans.fields import RequirementsField
from dispatch.plans.models.modes import Mode
from dispatch.plans.models.natures import Nature
from dispatch.region.models import Jurisdiction, Schedule, Zone, ZoneGroup


class ResponseType(AuditedModel):
    """A named set of requirements, such as a first alarm. Many plans can share one."""

    code = CodeField(max_length=64)
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="response_types")
    name = models.CharField(max_length=200, blank=True)
    requirements = RequirementsField(
        blank=True,
        help_text="Such as: 3 ENG, LAD, RES within 4 mi, (ALS). Blank: the dispatcher picks units.",
    )
    first_alarm = models.BooleanField(
        default=False, help_text="A balance to it makes the incident a first alarm."
    )

    class Meta:
        ordering = ("code", "id")
        constraints = (
            models.UniqueConstraint(
                fields=["code", "jurisdiction"], name="one_response_type_per_code"
            ),
        )

    def __str__(self) -> str:
        return f"{self.code} ({self.jurisdiction.code})"

    @property
    def part_of(self) -> str:
        return f"response type {self.pk}"


class Plan(AuditedModel):
    """The response type that a nature gets in one jurisdiction, or in one of its zones."""

    nature = models.ForeignKey(Nature, models.PROTECT, related_name="plans")
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="plans")
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, blank=True, related_name="plans")
    zone_group = models.ForeignKey(
        ZoneGroup,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="plans",
        help_text="In place of a zone: it applies in every zone of the group.",
    )
    mode = models.ForeignKey(
        Mode,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="plans",
        help_text="Blank for the normal plan. Otherwise it applies only during that mode.",
    )
    schedule = models.ForeignKey(
        Schedule,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="plans",
        help_text="Blank for all hours. Otherwise it applies to calls entered in those hours.",
    )
    response_type = models.ForeignKey(ResponseType, models.PROTECT, related_name="plans")
    als_response_type = models.ForeignKey(
        ResponseType,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="als_plans",
        verbose_name="when sent as ALS",
        help_text="Only for a BLS nature that can be upgraded. Blank inherits.",
    )

    class Meta:
        ordering = ("nature__code", "id")
        verbose_name = "response plan"
        constraints = (
            models.UniqueConstraint(
                fields=["nature", "jurisdiction", "zone", "zone_group", "mode", "schedule"],
                name="one_plan_per_nature_and_place",
                nulls_distinct=False,
                violation_error_message="That nature already has a plan there.",
            ),
            models.CheckConstraint(
                condition=models.Q(zone=None) | models.Q(zone_group=None),
                name="plan_of_zone_or_group",
                violation_error_message="Choose a zone or a zone group, not both.",
            ),
        )

    def __str__(self) -> str:
        zone = f", {self.area}" if self.area else ""
        mode = f", {self.mode} mode" if self.mode else ""
        hours = f", during {self.schedule}" if self.schedule else ""
        return f"{self.nature.code} in {self.jurisdiction.code}{zone}{mode}{hours}"

    @property
    def area(self) -> Zone | ZoneGroup | None:
        """What files and the API call its `zone`."""
        return self.zone or self.zone_group

    @area.setter
    def area(self, area: Zone | ZoneGroup | None) -> None:
        self.zone = area if isinstance(area, Zone) else None
        self.zone_group = area if isinstance(area, ZoneGroup) else None

    @property
    def part_of(self) -> str:
        return self.response_type.part_of if self.is_namesake_of(self.response_type) else ""

    def is_namesake_of(self, response_type: ResponseType) -> bool:
        """Whether that type was made of requirements typed into a plan of this nature, here."""
        prefix = f"{self.nature.code}-{self.jurisdiction.code}-"
        return f"{response_type.code}-".startswith(prefix)

    def clean(self) -> None:
        for field in ("response_type", "als_response_type"):
            chosen = getattr(self, field, None)
            if chosen and chosen.retired and not self.retired:
                raise ValidationError({field: f"Response type {chosen} is retired."})

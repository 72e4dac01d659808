from collections.abc import Mapping, Sequence

from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.audit.fields import CodeField, CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.region.models.jurisdictions import Jurisdiction
from dispatch.region.models.places import Located
from dispatch.rules.errors import Unknown

UNRANKED = 1000


class Capability(AuditedModel):
    code = CodeField(max_length=20, unique=True)
    name = models.CharField(
        max_length=100, blank=True, help_text='In the singular: "engine", "ALS unit".'
    )
    rank = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        help_text="Only for a type of vehicle. Between units in one station, the lowest goes.",
    )

    class Meta:
        ordering = ("code",)
        verbose_name_plural = "capabilities"

    def __str__(self) -> str:
        return self.code

    @classmethod
    @cached_until_edit
    def ranks(cls) -> dict[str, int]:
        ranked = cls.objects.values_list("code", "rank")
        return {code: rank for code, rank in ranked if rank is not None}


def unit_type(capabilities: Sequence[str], ranks: Mapping[str, int]) -> str:
    """What a unit is: its first capability that is a type of vehicle, else its first."""
    return next((code for code in capabilities if code in ranks), capabilities[0])


class Station(Located, AuditedModel):
    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100, blank=True)
    address = models.CharField(
        max_length=200, blank=True, db_default="", help_text="For the run-card book."
    )
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="stations")
    battalion = CodeField(
        max_length=20, blank=True, help_text="The call sign of its battalion chief."
    )
    outlying = models.BooleanField(
        default=False, help_text="Far from its neighbours: a few units out prompts a move-up."
    )

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name or f"Station {self.code}"


class Unit(AuditedModel):
    """A vehicle with its crew, as configured. What it is doing now is its `state`."""

    code = CodeField("call sign", max_length=20, unique=True)
    name = models.CharField(max_length=100, blank=True, help_text='As spoken: "Engine 14".')
    station = models.ForeignKey(Station, models.PROTECT, related_name="units")
    capabilities = CodeListField(help_text="Separated by spaces, its type first: ENG ALS BLS.")
    rank = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="Breaks ties within a station. Blank takes its type's."
    )
    crew = CodeField(
        max_length=20, blank=True, help_text="The same code on each vehicle that one crew staffs."
    )

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.code

    @property
    def spoken(self) -> str:
        return self.name or self.code

    def clean(self) -> None:
        known = set(Capability.objects.values_list("code", flat=True))
        unknown = [code for code in self.capabilities or () if code not in known]
        if unknown:
            errors = [str(Unknown("capability", code, known)) for code in unknown]
            raise ValidationError({"capabilities": errors})

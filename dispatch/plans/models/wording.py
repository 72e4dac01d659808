"""How each agency says things: its voice scripts and its names for unit statuses."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.region.models import Jurisdiction
from dispatch.rules import voice
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.statuses import UnitStatus


def validate_script(text: str) -> None:
    try:
        voice.check_script(text)
    except NotUnderstood as error:
        raise ValidationError(str(error)) from None


def script(help_text: str) -> "models.TextField[Any, Any]":
    return models.TextField(
        max_length=500, blank=True, validators=[validate_script], help_text=help_text
    )


class VoiceScript(AuditedModel):
    """A jurisdiction's voice dispatch. Whatever it leaves blank comes from its parent."""

    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="voice_scripts")
    normal = script("Phrases with commas between. A phrase with nothing to say drops out.")
    times = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(3)],
        help_text="How many times the normal dispatch is given.",
    )
    busy = script("Given once, in place of the normal dispatch, when the center is busy.")
    busy_at = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        help_text="The center is busy when this many voice dispatches are queued; 0 for never.",
    )
    secondary = script("If there is one, it comes due when all the units sent are responding.")

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(fields=["jurisdiction"], name="one_script_per_jurisdiction"),
        )

    def __str__(self) -> str:
        return f"Voice script of {self.jurisdiction.code}"

    @classmethod
    def used_in(cls, jurisdiction: Jurisdiction) -> "VoiceScript":
        """An unsaved row with every blank filled: from a parent, else in Phoenix's order."""
        resolved = cls(normal=voice.NORMAL, times=1, busy=voice.BUSY, busy_at=3)
        lineage = [row.pk for row in jurisdiction.lineage]
        rows = cls.objects.filter(jurisdiction__in=lineage, retired=False)
        for row in sorted(rows, key=lambda row: -lineage.index(row.jurisdiction_id)):
            for name in ("normal", "times", "busy", "busy_at", "secondary"):
                if (value := getattr(row, name)) not in (None, ""):
                    setattr(resolved, name, value)
        return resolved


class StatusName(AuditedModel):
    """What a jurisdiction, and those below it, call a unit status."""

    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="status_names")
    status = models.CharField(
        max_length=16, choices=[(each.value, each.words.capitalize()) for each in UnitStatus]
    )
    name = models.CharField(max_length=40, help_text='As it reads after a call sign: "On Air".')

    class Meta:
        ordering = ("id",)
        verbose_name = "unit status name"
        constraints = (
            models.UniqueConstraint(fields=["jurisdiction", "status"], name="one_name_per_status"),
        )

    def __str__(self) -> str:
        return f"{self.name} ({self.jurisdiction.code})"

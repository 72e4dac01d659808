from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models

from dispatch.audit.fields import CodeField
from dispatch.audit.models import AuditedModel
from dispatch.audit.secrets import SecretURLField
from dispatch.region.models.fleet import Capability, Station
from dispatch.region.models.jurisdictions import Jurisdiction
from dispatch.region.webhooks import allowed_webhook
from dispatch.rules.errors import Refused, Unknown


class Recipient(AuditedModel):
    """Where a role's notifications go, besides the consoles."""

    class Role(models.TextChoices):
        BATTALION_CHIEF = "battalion_chief", "Battalion chief"
        SHIFT_COMMANDER = "shift_commander", "Shift commander"
        FIRE_MARSHAL = "fire_marshal", "Fire marshal"
        UTILITIES = "utilities", "Utilities"
        POLICE = "police", "Police"
        INVESTIGATOR = "investigator", "Investigator"

    name = models.CharField(max_length=100, unique=True, help_text="As the consoles show it.")
    role = models.CharField(max_length=20, choices=Role.choices)
    jurisdiction = models.ForeignKey(
        Jurisdiction,
        models.PROTECT,
        related_name="recipients",
        help_text="Also serves those below it that have nobody for this role.",
    )
    battalion = CodeField(
        max_length=20, blank=True, help_text="Only what concerns this battalion. Blank for all."
    )
    email = models.EmailField("e-mail", blank=True)
    webhook = SecretURLField(
        max_length=500,
        blank=True,
        help_text="An address to post JSON to, on a host listed in ALARMROOM_WEBHOOK_HOSTS.",
    )

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if not self.email and not self.webhook:
            raise ValidationError({"email": "Give an e-mail address, a webhook or both."})
        if self.retired:
            return  # Its host or its battalion may be gone, which is a reason to retire it.
        battalions = set(Station.objects.exclude(battalion="").values_list("battalion", flat=True))
        if self.battalion and self.battalion not in battalions:
            message = str(Unknown("battalion", self.battalion, battalions))
            raise ValidationError({"battalion": message})
        if self.webhook:
            try:
                allowed_webhook(self.webhook)
            except Refused as refusal:
                raise ValidationError({"webhook": str(refusal)}) from None

    @classmethod
    def serving(cls, role: str, jurisdiction: Jurisdiction, battalion: str) -> list[Self]:
        """Those of the nearest jurisdiction, going up, that has any."""
        fitting = cls.objects.filter(role=role, battalion__in=["", battalion], retired=False)
        for place in jurisdiction.lineage:
            if own := [each for each in fitting if each.jurisdiction_id == place.pk]:
                return own
        return []


class CoverageMinimum(AuditedModel):
    """With fewer of these units available, the shift commander is notified. Not inherited."""

    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="minimums")
    capability = models.ForeignKey(Capability, models.PROTECT, related_name="minimums")
    minimum = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(1)],
        help_text="Available units at its stations, counting those moved up to them.",
    )

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["jurisdiction", "capability"], name="one_minimum_per_capability"
            ),
        )

    def __str__(self) -> str:
        return f"{self.minimum} {self.capability} in {self.jurisdiction.code}"

import re

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from dispatch.audit.fields import CodeField
from dispatch.audit.models import AuditedModel
from dispatch.region.policy import Policy


class ResponseCode(models.TextChoices):
    CODE_2 = "2", "Code 2"
    CODE_3 = "3", "Code 3"
    NONE = "none", "Officer's choice"


class Nature(AuditedModel):
    """What kind of call it is."""

    code = CodeField(max_length=20, unique=True)
    description = models.CharField(max_length=200)
    category = models.CharField(max_length=50, blank=True)
    priority = models.PositiveSmallIntegerField(
        default=3,
        validators=[MinValueValidator(1), MaxValueValidator(9)],
        help_text="1 is the highest.",
    )
    response_code = models.CharField(
        max_length=4, choices=ResponseCode.choices, default=ResponseCode.CODE_3
    )
    aoi = models.BooleanField(
        "available on incident",
        default=False,
        help_text="A unit responding Code 2 can be taken for a call of higher priority.",
    )
    immediate = models.BooleanField(
        "immediate dispatch", default=False, help_text="Units are alerted at entry, unreviewed."
    )
    stage = models.BooleanField(
        "stage for police", default=False, help_text="Units wait until the scene is secure."
    )
    structure = models.BooleanField("structure fire", default=False)
    first_alarm = models.BooleanField(
        default=False, help_text="Declared working, it is an ALL CALL."
    )

    class Meta:
        ordering = ("code",)
        verbose_name = "nature code"

    def __str__(self) -> str:
        return f"{self.code} {self.description}"

    def is_ems(self, policy: Policy) -> bool:
        """Whether it is medical, by the words of its category or else of its description."""
        words = re.findall(r"\w+", (self.category or self.description).upper())
        return any(word in policy.ems_words for word in words)

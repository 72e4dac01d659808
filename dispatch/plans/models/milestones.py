from typing import Self

from django.db import models

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.audit.fields import CodeField, CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.plans.models.scope import jurisdiction_or_region
from dispatch.region.models import Jurisdiction
from dispatch.rules.errors import Unknown
from dispatch.rules.notation import normal_code


class LocalTerm(AuditedModel):
    """A code of the whole region, which a jurisdiction can add to, redefine or retire."""

    code = CodeField(max_length=20)
    jurisdiction = jurisdiction_or_region()
    name = models.CharField(max_length=100)
    usual_for = CodeListField(
        blank=True,
        help_text="The TRO is offered it first on these incidents: nature codes, words of a "
        "nature's category, or incident statuses. For example: FIRE WHZ.",
    )
    usual_order = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="Among those offered first, the lowest leads."
    )

    class Meta:
        abstract = True
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["code", "jurisdiction"], name="one_%(class)s_per_code", nulls_distinct=False
            ),
        )

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    @classmethod
    @cached_until_edit
    def everywhere(cls) -> list[Self]:
        return list(cls._default_manager.all())

    @classmethod
    def used_in(cls, jurisdiction: Jurisdiction) -> dict[str, Self]:
        farthest_first = [None, *(row.pk for row in reversed(jurisdiction.lineage))]
        rows = [row for row in cls.everywhere() if row.jurisdiction_id in farthest_first]
        rows.sort(key=lambda row: farthest_first.index(row.jurisdiction_id))
        nearest = {row.code: row for row in rows}
        return {code: row for code, row in nearest.items() if not row.retired}

    @classmethod
    def named(cls, code: str, jurisdiction: Jurisdiction) -> Self:
        terms, code = cls.used_in(jurisdiction), normal_code(code)
        if code not in terms:
            raise Unknown(str(cls._meta.verbose_name), code, terms)
        return terms[code]


class IncidentStatus(LocalTerm):
    starts_elapsed = models.BooleanField("starts elapsed-time notices", default=False)
    working_fire = models.BooleanField(
        default=False, help_text="Prompts for move-ups, and for ALL CALL on a first alarm."
    )

    class Meta(LocalTerm.Meta):
        verbose_name_plural = "incident statuses"


class Milestone(LocalTerm):
    class Effect(models.TextChoices):
        STOP_ELAPSED = "stop_elapsed", "Stops elapsed-time notices"
        END_COMMAND = "end_command", "Terminates Command"
        CLEAR_COMMAND = "clear_command", "Removes the Command designator from the unit"
        EMERGENCY = "emergency", "Overrides every console until acknowledged"
        CHANNEL_ACK = "channel_ack", "A unit acknowledges a channel change"
        CHANNEL_DONE = "channel_done", "Completes a channel change"
        LONG_TRANSFER = "long_transfer", "Prompted when a unit is long at the hospital"
        SECTOR_ROLL = "sector_roll", "Can be reported for a sector"

    description = models.CharField(max_length=300, blank=True)
    effect = models.CharField(max_length=20, blank=True, choices=Effect.choices)
    command_only = models.BooleanField("accepted from Command only", default=False)

    class Meta(LocalTerm.Meta):
        pass

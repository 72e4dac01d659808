from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.fields import CodeField, CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.plans.fields import RequirementsField
from dispatch.plans.models.milestones import IncidentStatus
from dispatch.plans.models.natures import Nature
from dispatch.plans.models.plans import ResponseType
from dispatch.plans.models.scope import jurisdiction_or_region
from dispatch.region.models import Recipient
from dispatch.rules.errors import Unknown
from dispatch.rules.notation import normal_code


class Checklist(AuditedModel):
    """What the center does once a status is declared, or besides that for a fire at a school."""

    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100)
    jurisdiction = jurisdiction_or_region("checklist")
    status = CodeField(max_length=20, blank=True, help_text="The incident status that opens it.")
    first_alarm = models.BooleanField(
        default=False, help_text="Only from a first alarm up, in place of the ordinary checklist."
    )
    school = models.BooleanField(
        default=False,
        help_text="Added at a school, for a structure fire or any incident that has a checklist.",
    )
    nature_words = CodeListField(
        blank=True,
        help_text="At a school, also for natures with such a word in category or description.",
    )

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if bool(self.status) == self.school:
            raise ValidationError({"status": "Give either a status or school, and not both."})
        if self.nature_words and not self.school:
            raise ValidationError({"nature_words": "These apply only to a school's checklist."})
        if self.status:
            _require_known("status", "incident status", self.status, IncidentStatus)


class ChecklistItem(AuditedModel):
    class Action(models.TextChoices):
        BALANCE = "balance", "Balance"
        SPECIAL_CALL = "special_call", "Special call"
        CLEAR_CHANNEL = "clear_channel", "Clear the channel"
        STATUS = "status", "Set the status"
        NOTIFY = "notify", "Notify"

    checklist = models.ForeignKey(Checklist, models.PROTECT, related_name="items")
    code = CodeField(
        max_length=20, help_text="A tick carries over to the item with this code in another list."
    )
    position = models.PositiveSmallIntegerField(default=1, help_text="The lowest comes first.")
    text = models.CharField(max_length=200)
    action = models.CharField(
        max_length=20, blank=True, choices=Action.choices, help_text="What ticking it does."
    )
    argument = models.CharField(
        max_length=200,
        blank=True,
        help_text="The response type, the requirements, the status, or the role to notify.",
    )

    class Meta:
        ordering = ("checklist_id", "position", "id")
        constraints = (
            models.UniqueConstraint(fields=["checklist", "code"], name="one_item_per_code"),
        )

    def __str__(self) -> str:
        return self.text

    def clean(self) -> None:
        if self.code.isdigit():
            raise ValidationError({"code": "Use a word: dispatchers type numbers for positions."})
        if (self.action in ("", self.Action.CLEAR_CHANNEL)) == bool(self.argument):
            need = "takes no" if self.argument else "needs an"
            raise ValidationError({"argument": f"This item's action {need} argument."})
        match self.action:
            case self.Action.BALANCE:
                what = "nature or response type"
                _require_known("argument", what, self.argument, ResponseType, Nature)
            case self.Action.STATUS:
                _require_known("argument", "incident status", self.argument, IncidentStatus)
            case self.Action.NOTIFY if self.argument not in Recipient.Role.values:
                roles = ", ".join(Recipient.Role.values)
                raise ValidationError({"argument": f"The role must be one of: {roles}."})
            case self.Action.SPECIAL_CALL:
                try:
                    self.argument = RequirementsField().clean(self.argument, self)
                except ValidationError as error:
                    raise ValidationError({"argument": error}) from None


def _require_known(field: str, what: str, code: str, *tables: type[models.Model]) -> None:
    known = {c for table in tables for c in table._default_manager.values_list("code", flat=True)}
    if normal_code(code) not in known:
        raise ValidationError({field: str(Unknown(what, normal_code(code), known))})

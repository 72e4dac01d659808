from functools import cached_property

from django.contrib.postgres.validators import ArrayMaxLengthValidator
from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.fields import CodeField, CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.region.models.jurisdictions import Jurisdiction, Zone
from dispatch.rules.errors import Unknown

MOST_ZONES = 10_000


class ZoneListField(CodeListField):
    """A county has far more boxes than a unit has capabilities."""

    default_validators = [ArrayMaxLengthValidator(MOST_ZONES)]


class ZoneGroup(AuditedModel):
    """Zones that share plans, such as every box without hydrants."""

    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100, blank=True)
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="zone_groups")
    zones = ZoneListField(help_text="The zones' codes, separated by spaces.")

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return self.name or self.code

    @cached_property
    def members(self) -> frozenset[str]:
        return frozenset(self.zones)

    def clean(self) -> None:
        self.__dict__.pop("members", None)
        known = set(Zone.objects.values_list("code", flat=True))
        if self.code in known:
            message = f"{self.code} is a zone's code. A plan could not tell the two apart."
            raise ValidationError({"code": message})
        for code in self.zones or ():
            if code not in known:
                raise ValidationError({"zones": str(Unknown("zone", code, known))})

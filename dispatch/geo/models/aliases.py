from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.models import AuditedModel


class StreetAlias(AuditedModel):
    """Another name by which callers know a street."""

    alias = models.CharField(max_length=100, help_text="A route number or an old name: SR 87.")
    street = models.CharField(
        max_length=100,
        help_text="As the addresses have it. With no direction, the alias holds for each.",
    )
    city = models.CharField(max_length=100, blank=True, help_text="Blank for every city.")

    class Meta:
        verbose_name_plural = "street aliases"
        ordering = ("alias", "street", "city")
        constraints = (
            models.UniqueConstraint(
                fields=["alias", "street", "city"],
                name="one_street_alias",
                violation_error_message="This street has this alias already.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.alias} for {self.street}" + (self.city and f" in {self.city}")

    def clean(self) -> None:
        for name in ("alias", "street"):
            if (text := getattr(self, name)) and not any(map(str.isalnum, text)):
                raise ValidationError({name: f'"{text}" is not the name of a street.'})
        if self.alias and self.alias.upper() == self.street.upper():
            raise ValidationError({"alias": "This is the street's own name."})

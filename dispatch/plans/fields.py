from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models

from dispatch.plans.vocabulary import Vocabulary
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import canonical

if TYPE_CHECKING:
    _TextField = models.TextField[str, str]
else:
    _TextField = models.TextField


class RequirementsField(_TextField):
    """Takes the notation as people type it, and stores the canonical form."""

    def clean(self, value: Any, model_instance: models.Model | None) -> str:
        try:
            return canonical(Vocabulary.load().parse(super().clean(value, model_instance)))
        except NotUnderstood as error:
            raise ValidationError("%(cause)s", params={"cause": error}) from None

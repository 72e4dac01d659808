"""Fields that are written and never read back.

Forms, files, the API and history all get a mask in the secret's place. Handing the same mask back
keeps the secret, so a form or an export can be saved again as it is.
"""

import re
from typing import TYPE_CHECKING, Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.crypto import salted_hmac

if TYPE_CHECKING:
    _CharField = models.CharField[str, str]
else:
    _CharField = models.CharField

HIDDEN = "(hidden)"
_MASK = re.compile(r"\(hidden\)( #\w+)?")


def is_mask(value: str) -> bool:
    return HIDDEN in value


class _Typed(str):
    """What a form that was refused gives back to the person who has just typed it."""


class SecretFormField(forms.CharField):
    def __init__(self, *, secret: "SecretField", **options: Any) -> None:
        super().__init__(**options)
        self.secret = secret
        self.widget.attrs |= {"autocomplete": "off", "spellcheck": "false"}

    def bound_data(self, data: Any, initial: Any) -> Any:
        return _Typed(data or "")

    def prepare_value(self, value: Any) -> Any:
        return value if isinstance(value, _Typed) else self.secret.summarize(value or "")

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.secret.summarize(initial or ""), data)


class SecretField(_CharField):
    """A password, token or key. Code reads the attribute; people get `summarize`."""

    def mask(self, value: str) -> str:
        return HIDDEN

    def summarize(self, value: str) -> str:
        return _MASK.sub(HIDDEN, value) if not value or is_mask(value) else self.mask(value)

    def for_history(self, value: str) -> str:
        """The mask, with a mark that differs when the secret does and tells nothing of it."""
        if is_mask(value) or (shown := self.summarize(value)) == value:
            return value
        mark = salted_hmac(__name__, value, algorithm="sha256").hexdigest()[:6]
        return f"{shown} #{mark}"

    def value_to_string(self, obj: models.Model) -> str:
        return self.summarize(self.value_from_object(obj))

    def save_form_data(self, instance: models.Model, data: Any) -> None:
        if data != self.value_to_string(instance):
            super().save_form_data(instance, data)

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if value and is_mask(value):
            raise ValidationError(f"{HIDDEN} stands for a secret. Type the whole of it again.")

    def formfield(self, **kwargs: Any) -> Any:
        return super().formfield(**{**kwargs, "form_class": SecretFormField, "secret": self})


class SecretURLField(SecretField):
    """An address, of which any part but the scheme may be a secret. A web host is shown too."""

    def mask(self, value: str) -> str:
        if re.fullmatch(r"mailto:[^/?:]+|printer://[^/?@]+/?", value, re.IGNORECASE):
            return value
        known = re.match(r"https?://[^/?#@\\]+/|[a-z][a-z0-9+]*://", value, re.IGNORECASE)
        return f"{known[0] if known else ''}{HIDDEN}"


def secret_fields(model: type[models.Model]) -> list[SecretField]:
    return [field for field in model._meta.fields if isinstance(field, SecretField)]

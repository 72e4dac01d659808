import hashlib
import secrets
from typing import Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from dispatch.audit.models import AuditedModel
from dispatch.region.models.fleet import Station, Unit
from dispatch.region.models.jurisdictions import Jurisdiction
from dispatch.region.roles import RIGHTS, SCOPES, Right, Role

ACCOUNT_MODELS = ("user", "token")


class User(AbstractBaseUser, AuditedModel):
    """A person or a terminal. Its one role decides all that it may do."""

    username = models.CharField(
        max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField(max_length=150, blank=True)
    role = models.CharField(max_length=12, choices=Role.choices)
    jurisdiction = models.ForeignKey(
        Jurisdiction, models.PROTECT, null=True, blank=True, help_text="The one a planner edits."
    )
    unit = models.ForeignKey(
        Unit, models.PROTECT, null=True, blank=True, help_text="For a unit's terminal."
    )
    station = models.ForeignKey(
        Station, models.PROTECT, null=True, blank=True, help_text="For a station's terminal."
    )
    sso_identity = models.CharField(
        "single sign-on identity",
        max_length=600,
        blank=True,
        db_default="",
        default="",
        validators=[RegexValidator(r"^https?://[^#\s]+#.", "Write it as ISSUER#SUBJECT.")],
        help_text="ISSUER#SUBJECT, as the sign-in page shows it to someone who is not yet linked.",
    )

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = ("username",)
        verbose_name = "account"
        constraints = (
            models.UniqueConstraint(
                fields=["sso_identity"],
                condition=~models.Q(sso_identity=""),
                name="one_account_an_identity",
                violation_error_message="Another account is linked to that identity.",
            ),
        )

    def save(self, **kwargs: Any) -> None:
        # Signing in is no edit: it leaves no history, and makes nobody's open form stale.
        if set(kwargs.get("update_fields") or ()) == {"last_login"}:
            User.objects.filter(pk=self.pk).update(last_login=self.last_login)
        else:
            super().save(**kwargs)

    def clean(self) -> None:
        super().clean()
        scope = SCOPES.get(self.role)
        if scope and getattr(self, f"{scope}_id") is None:
            raise ValidationError({scope: f"The {self.role} role needs a {scope}."})

    def may(self, right: Right) -> bool:
        return not self.retired and right in RIGHTS.get(self.role, ())

    @property
    def is_active(self) -> bool:  # type: ignore[override]
        return not self.retired

    @property
    def is_staff(self) -> bool:
        return self.may(Right.READ)

    @property
    def is_superuser(self) -> bool:
        return self.may(Right.ADMINISTER)

    def has_perm(self, perm: str, obj: object = None) -> bool:
        """Django's model permissions, from the role. Which rows is the admin's question."""
        action, _, model = perm.partition(".")[2].partition("_")
        if model.removeprefix("historical") in ACCOUNT_MODELS:
            return self.may(Right.ADMINISTER)
        return self.may(Right.READ if action == "view" else Right.CONFIGURE)

    def has_module_perms(self, app_label: str) -> bool:
        return self.may(Right.READ)


class Token(models.Model):
    """An API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    prefix = models.CharField("starts with", max_length=8, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"{self.prefix}…"

    @staticmethod
    def _hash(secret: str) -> str:
        # The secret is 160 random bits, so a fast hash is as good as a slow one.
        return hashlib.sha256(secret.encode()).hexdigest()

    @classmethod
    def issue(cls, user: User) -> str:
        secret = secrets.token_hex(20)
        cls.objects.create(user=user, digest=cls._hash(secret), prefix=secret[:8])
        return secret

    @classmethod
    def owner(cls, secret: str) -> User | None:
        return User.objects.filter(
            retired=False, tokens__digest=cls._hash(secret), tokens__revoked_at=None
        ).first()

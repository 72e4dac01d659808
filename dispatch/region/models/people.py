import hashlib
import secrets
from collections.abc import Collection
from typing import Any, ClassVar, Self

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import connection, models, transaction
from django.utils import timezone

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
    volunteer = models.BooleanField(
        default=False,
        db_default=False,
        help_text="One person's own account, with the unit or station role. Says who is coming.",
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
            return
        with transaction.atomic():
            # Restoring counts too: an earlier release left a retired account's in place.
            if self.pk and User.objects.filter(pk=self.pk, retired=not self.retired).exists():
                self.revoke_tokens()
                self._end_sessions()
            super().save(**kwargs)

    def revoke_tokens(self) -> None:
        self.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())

    def _end_sessions(self) -> None:
        live = Session.objects.filter(expire_date__gt=timezone.now()).iterator()
        own = [each.pk for each in live if each.get_decoded().get(SESSION_KEY) == str(self.pk)]
        Session.objects.filter(pk__in=own).delete()

    def validate_unique(self, exclude: Collection[str] | None = None) -> None:
        """A new name must differ by more than case. An index would refuse the pairs on file."""
        super().validate_unique(exclude)
        as_stored = User.objects.filter(pk=self.pk, username=self.username)
        if "username" in (exclude or ()) or as_stored.exists():
            return
        with connection.cursor() as cursor:  # Of two made at once, the second waits and sees.
            lock = "SELECT pg_advisory_xact_lock(hashtextextended('account ' || upper(%s), 0))"
            cursor.execute(lock, [self.username])
        if other := User.objects.filter(username__iexact=self.username).exclude(pk=self.pk).first():
            taken = f"There is an account {other}. Names must differ by more than letter case."
            raise ValidationError({"username": taken})

    def clean(self) -> None:
        super().clean()
        scope = SCOPES.get(self.role)
        if scope and getattr(self, f"{scope}_id") is None:
            raise ValidationError({scope: f"The {self.role} role needs a {scope}."})
        if self.volunteer and self.role not in (Role.UNIT, Role.STATION):
            raise ValidationError({"volunteer": "A volunteer has the unit or the station role."})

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

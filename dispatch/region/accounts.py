import secrets

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from dispatch.audit.editing import current_edit, editing
from dispatch.audit.lookup import by_code
from dispatch.region.models import Jurisdiction, Station, Token, Unit, User
from dispatch.rules.errors import NotUnderstood

# No look-alikes (0 and o, 1 and l): people read these off a screen.
_LETTERS = "abcdefghijkmnpqrstuvwxyz23456789"
LONGEST_PASSWORD = 256


class MaximumLengthValidator:
    """So that no password is set that the sign-in page would refuse."""

    def validate(self, password: str, user: User | None = None) -> None:
        if len(password) > LONGEST_PASSWORD:
            raise ValidationError(self.get_help_text())

    def get_help_text(self) -> str:
        return f"A password has at most {LONGEST_PASSWORD} characters."


class TokenRevoker:
    """Django tells its validators of every new password, by any route, but not of a new hash."""

    def validate(self, password: str, user: User | None = None) -> None:
        """Any password will do."""

    def password_changed(self, password: str, user: User) -> None:
        user.revoke_tokens()
        user.push_subscriptions.all().delete()

    def get_help_text(self) -> str:
        return "A new password ends the account's API tokens and its other sign-ins."


def new_password() -> str:
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(4))


def first_account_key() -> str:
    """Opens the page that makes the first administrator, until the center has an account."""
    return salted_hmac("first account", "", algorithm="sha256").hexdigest()[:32]


@transaction.atomic
def create_account(
    name: str,
    role: str,
    jurisdiction: str | None = None,
    unit: str | None = None,
    station: str | None = None,
    volunteer: bool = False,
) -> tuple[User, str, str]:
    """Return the new account, its generated password and an API token."""
    user = User(
        username=name,
        role=role,
        jurisdiction=by_code(Jurisdiction, jurisdiction) if jurisdiction else None,
        unit=by_code(Unit, unit) if unit else None,
        station=by_code(Station, station) if station else None,
        volunteer=volunteer,
    )
    password = new_password()
    user.set_password(password)
    try:
        user.full_clean()
    except ValidationError as error:
        raise NotUnderstood(" ".join(error.messages)) from None
    user.save()
    return user, password, Token.issue(user)


def reset_password(user: User) -> str:
    password = new_password()
    user.set_password(password)
    user._change_reason = "Password reset"  # type: ignore[attr-defined]
    user.save(update_fields=["password"])
    return password


def save_noting(account: User, event: str) -> None:
    """Passwords and tokens stay out of the history, so its reason says what happened."""
    edit = current_edit()
    with editing(edit.source, edit.user, ". ".join(filter(None, [event, edit.reason]))):
        account.save()


def issue_token(account: User) -> str:
    secret = Token.issue(account)
    save_noting(account, f"API token {account.tokens.latest('id')} issued")
    return secret


def revoke_token(account: User, token: Token) -> None:
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save()
        save_noting(account, f"API token {token} revoked")

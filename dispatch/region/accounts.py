import secrets

from django.core.exceptions import ValidationError
from django.db import transaction

from dispatch.audit.lookup import by_code
from dispatch.region.models import Jurisdiction, Station, Token, Unit, User
from dispatch.rules.errors import NotUnderstood

# No look-alikes (0 and o, 1 and l): people read these off a screen.
_LETTERS = "abcdefghijkmnpqrstuvwxyz23456789"


def new_password() -> str:
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(4))


@transaction.atomic
def create_account(
    name: str,
    role: str,
    jurisdiction: str | None = None,
    unit: str | None = None,
    station: str | None = None,
) -> tuple[User, str, str]:
    """Return the new account, its generated password and an API token."""
    user = User(
        username=name,
        role=role,
        jurisdiction=by_code(Jurisdiction, jurisdiction) if jurisdiction else None,
        unit=by_code(Unit, unit) if unit else None,
        station=by_code(Station, station) if station else None,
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

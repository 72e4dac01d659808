"""One-time links by which a person sets their own password. Nothing secret is stored."""

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db.models import Q
from django.urls import reverse
from django.utils.http import urlencode

from dispatch.region.accounts import save_noting
from dispatch.region.models import User

ISSUED = "Password link issued"


class _Tokens(PasswordResetTokenGenerator):
    """Django's end with a new password or a sign-in. These also end with retiring or a new link."""

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        ending = Q(retired=True) | Q(history_change_reason__startswith=ISSUED)
        last = user.history.filter(ending).order_by("pk").values_list("pk", flat=True).last()
        return f"{super()._make_hash_value(user, timestamp)} {last}"


def lifetime() -> str:
    return f"{settings.PASSWORD_RESET_TIMEOUT // 86_400} days"


def password_link(account: User) -> str:
    """Without the center's address."""
    key = f"{account.pk}-{_Tokens().make_token(account)}"
    return f"{reverse('set-password')}?{urlencode({'key': key})}"


def fresh_link(account: User) -> str:
    save_noting(account, ISSUED)
    return password_link(account)


def account_for(key: str) -> User | None:
    """Whose link this is, while it works."""
    number, _, token = key.partition("-")
    if not (key.isascii() and number.isdigit() and len(number) < 10):
        return None
    account = User.objects.filter(pk=number, retired=False).first()
    return account if _Tokens().check_token(account, token) else None

"""A stream outlasts its request, so it must ask again whether its sign-in still holds."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Self, cast

from django.contrib import auth
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from dispatch.region.models import Token, User

RECHECK_SECONDS = 60.0


def post_of(user: User) -> tuple[object, ...]:
    """All that decides what an account is shown. A volunteer is shown their own answer."""
    return user.role, user.unit_id, user.station_id, user.volunteer and user.pk


@dataclass(frozen=True)
class SignIn:
    user: User
    _look_up: Callable[[], object]
    expires_at: datetime | None = None

    @classmethod
    def by_token(cls, user: User, secret: str) -> Self:
        return cls(user, lambda: Token.owner(secret))

    @classmethod
    def by_session(cls, request: HttpRequest) -> Self:
        key = request.session.session_key

        def look_up() -> object:
            again = HttpRequest()
            again.session = SessionStore(key)
            return auth.get_user(again)

        expiry = Session.objects.filter(session_key=key).values_list("expire_date", flat=True)
        return cls(cast(User, request.user), look_up, expiry.first())

    def seconds_to_next_check(self) -> float:
        """A revoked sign-in is announced. One that runs out is not."""
        left = (self.expires_at - timezone.now()).total_seconds() if self.expires_at else 0
        return left if 0 < left < RECHECK_SECONDS else RECHECK_SECONDS

    def holds(self) -> bool:
        now = self._look_up()
        return isinstance(now, User) and now == self.user and post_of(now) == post_of(self.user)

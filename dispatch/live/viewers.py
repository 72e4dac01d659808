"""Drawing a page's fragments with no request from its browser."""

from dataclasses import dataclass
from typing import Any, Self, cast
from urllib.parse import unquote

from django.conf import settings
from django.http import Http404, HttpRequest, QueryDict
from django.urls import resolve

from dispatch.live.fragments import FragmentsResponse
from dispatch.live.sign_ins import post_of
from dispatch.region.models import User


@dataclass(frozen=True)
class Viewer:
    """An account and its choices, such as a TRO's channels, without its sign-in."""

    user: User
    cookies: dict[str, str]
    session: dict[str, Any]

    @classmethod
    def of(cls, request: HttpRequest) -> Self:
        private = (settings.SESSION_COOKIE_NAME, settings.CSRF_COOKIE_NAME, "messages", "theme")
        return cls(
            cast(User, request.user),
            {name: value for name, value in request.COOKIES.items() if name not in private},
            {name: value for name, value in request.session.items() if not name.startswith("_")},
        )

    @property
    def likeness(self) -> object:
        """Viewers who are alike are shown the same fragments."""
        choices = repr([sorted(self.cookies.items()), sorted(self.session.items())])
        return post_of(self.user), choices

    def draw(self, address: str) -> FragmentsResponse | None:
        """Through the page's own view, and so its role check. None if that shows no fragments."""
        path, _, query = address.partition("?")
        request: Any = HttpRequest()
        request.method, request.GET, request.htmx = "GET", QueryDict(query), True
        request.path = request.path_info = unquote(path)
        request.META = {"QUERY_STRING": query, "HTTP_CONSOLE_SEEN": ""}
        request.user = self.user
        request.COOKIES, request.session = dict(self.cookies), dict(self.session)
        try:
            match = request.resolver_match = resolve(request.path)
            if not getattr(match.func, "is_console", False):
                return None
            response = match.func(request, **match.kwargs)
        except Http404:
            return None
        return response if isinstance(response, FragmentsResponse) else None

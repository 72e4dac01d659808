from collections.abc import Callable
from typing import Any

from django.contrib.auth import middleware
from django.http import HttpRequest


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    """Django's reads the session even for an exempt view, which then cannot answer an outage."""

    def process_view(self, request: HttpRequest, view_func: Callable[..., Any], *rest: Any) -> Any:
        if getattr(view_func, "login_required", True):
            return super().process_view(request, view_func, *rest)
        return None

"""The terminal as a home-screen app: its service worker, and "Ring this phone"."""

from datetime import timedelta
from pathlib import Path
from typing import cast

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from dispatch.consoles import pages
from dispatch.consoles.pages import ConsoleRequest, console
from dispatch.region.models import PushSubscription, User
from dispatch.region.models.web_push import web_push
from dispatch.region.roles import Role
from dispatch.region.web_push import subscribe
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood, Refused

# From the last time that the app was opened. The usual two weeks would silence a quiet station.
SIGNED_IN_FOR = timedelta(days=365)


class SubscriptionForm(forms.Form):
    endpoint = forms.CharField(max_length=2000)
    p256dh = forms.RegexField(r"^[A-Za-z0-9_-]+=*$", max_length=100)
    auth = forms.RegexField(r"^[A-Za-z0-9_-]+=*$", max_length=30)


@require_GET
@never_cache
@login_not_required
def worker(request: HttpRequest) -> HttpResponse:
    """A service worker's address bounds its scope, so it cannot be served as a static file."""
    script = Path(str(finders.find("console/app/worker.js"))).read_bytes()
    return HttpResponse(script, content_type="text/javascript; charset=utf-8")


@require_GET
@console()
def phone(request: ConsoleRequest) -> HttpResponse:
    """Whether this sign-in's phone rings, and a token for the worker, which has no page."""
    _terminal_account(request)
    rings = PushSubscription.objects.filter(session=request.session.session_key).exists()
    return JsonResponse({"rings": rings, "token": get_token(request)})


@require_POST
@console()
def ring(request: ConsoleRequest) -> HttpResponse:
    account, form = _terminal_account(request), SubscriptionForm(request.POST)
    try:
        if web_push() is None:
            raise Conflict("Web push is off. An administrator turns it on.")
        if not form.is_valid():
            raise NotUnderstood(" ".join(pages.errors_of(form)))
        subscribe(account, str(request.session.session_key), **form.cleaned_data)
    except Refused as refusal:
        return JsonResponse({"detail": str(refusal)}, status=pages.status_of(refusal))
    request.session.set_expiry(int(SIGNED_IN_FOR.total_seconds()))
    return JsonResponse({"rings": True})


@require_POST
@console()
def silence(request: ConsoleRequest) -> HttpResponse:
    _terminal_account(request)
    PushSubscription.objects.filter(session=request.session.session_key).delete()
    request.session.set_expiry(None)
    return JsonResponse({"rings": False})


def _terminal_account(request: ConsoleRequest) -> User:
    account = cast(User, request.user)
    if account.role not in (Role.UNIT, Role.STATION):
        raise Forbidden("Only the account of a unit or a station has a phone that rings.")
    return account

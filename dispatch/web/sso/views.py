import logging
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.core import signing
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from dispatch.region.models import User
from dispatch.web.sources import remember_browser
from dispatch.web.sso import provider
from dispatch.web.sso.registration import Registration

log = logging.getLogger(__name__)

# The attempt is kept in a signed cookie, so that a stranger's request stores nothing here.
COOKIE = "sso_attempt"
ATTEMPT_SECONDS = 600
LONGEST_NEXT = 1000

DOWN = "The single sign-on provider does not answer. Sign in with your password."
UNTRUSTED = (
    "The single sign-on provider's answer could not be accepted. Sign in with your password,"
    " and tell an administrator: the server's log has the cause."
)
DECLINED = "The single sign-on provider did not sign you in. Try again, or use your password."
STALE = "That sign-in is too old, or was not begun in this window. Try again."
UNLINKED = "No account in use is linked to you. Ask an administrator to link yours to: {}"


@login_not_required
@never_cache
@require_GET
def start(request: HttpRequest, registration: Registration) -> HttpResponse:
    """A link and no form, since `form-action 'self'` would stop a form's redirect."""
    next_url = request.GET.get("next", "")
    if len(next_url) > LONGEST_NEXT or not url_has_allowed_host_and_scheme(next_url, None):
        next_url = ""
    try:
        url, attempt = provider.begin(registration, _return_url(request))
    except (provider.Unreachable, provider.Untrusted) as failure:
        return _failed(request, failure, next_url)
    response = HttpResponseRedirect(url)
    response.set_cookie(
        COOKIE,
        signing.dumps([attempt, next_url], salt=COOKIE),
        max_age=ATTEMPT_SECONDS,
        path=reverse("sso-return"),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


@login_not_required
@never_cache
@require_GET
def finish(request: HttpRequest, registration: Registration) -> HttpResponse:
    kept = request.COOKIES.get(COOKIE, "")
    try:
        attempt, next_url = signing.loads(kept, salt=COOKIE, max_age=ATTEMPT_SECONDS)
    except signing.BadSignature:
        return _back_to_login(request, STALE)
    if not constant_time_compare(request.GET.get("state", ""), attempt["state"]):
        return _back_to_login(request, STALE, next_url)
    response = _sign_in(request, registration, attempt, next_url)
    response.delete_cookie(COOKIE, path=reverse("sso-return"), samesite="Lax")
    return response


def _sign_in(
    request: HttpRequest, registration: Registration, attempt: provider.Authorization, next_url: str
) -> HttpResponse:
    if not (code := request.GET.get("code")):
        log.warning("The single sign-on provider declined: %.60s", request.GET.get("error"))
        return _back_to_login(request, DECLINED, next_url)
    try:
        identity = provider.identify(registration, _return_url(request), attempt, code)
    except (provider.Unreachable, provider.Untrusted) as failure:
        return _failed(request, failure, next_url)
    user = User.objects.filter(sso_identity=identity, retired=False).first()
    if user is None:
        log.warning("No account in use is linked to %s", identity)
        return _back_to_login(request, UNLINKED.format(identity), next_url)
    auth.login(request, user, settings.AUTHENTICATION_BACKENDS[0])
    log.info("Signed in as %s", identity)
    response = HttpResponseRedirect(next_url or settings.LOGIN_REDIRECT_URL)
    # So that the throttle knows this browser on the day that its user needs the password.
    remember_browser(response, user.username)
    return response


def _return_url(request: HttpRequest) -> str:
    return request.build_absolute_uri(reverse("sso-return"))


def _failed(request: HttpRequest, failure: Exception, next_url: str) -> HttpResponse:
    log.error("Single sign-on failed at the provider. %.500s", failure)
    told = DOWN if isinstance(failure, provider.Unreachable) else UNTRUSTED
    return _back_to_login(request, told, next_url)


def _back_to_login(request: HttpRequest, why: str, next_url: str = "") -> HttpResponse:
    messages.error(request, why, extra_tags="sso")
    query = f"?{urlencode({'next': next_url})}" if next_url else ""
    return HttpResponseRedirect(reverse("login") + query)

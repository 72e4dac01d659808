"""A console's form has one effect, however often it is sent for want of an answer.

`static/console/resending.js` gives each sending a key, and uses it again until an answer comes.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin

from dispatch.api.idempotency import claim, forget_old_receipts
from dispatch.api.models import Receipt
from dispatch.consoles.pages import PRESSED_AT, notice
from dispatch.region.models import User

FIELD = "_once"
ALREADY = "That went through the first time, and was not done again."
# Carries a doubt through further tries, each of which alone would say that nothing was saved.
IN_DOUBT = "_in_doubt"
# What may differ between two sendings of one form.
INCIDENTAL = ("csrfmiddlewaretoken", IN_DOUBT, PRESSED_AT)


class Middleware(MiddlewareMixin):
    """It calls the view, so it comes last."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: Any
    ) -> HttpResponseBase | None:
        if request.method != "POST" or not getattr(view, "login_required", True):
            return None
        request.begun = True  # type: ignore[attr-defined]
        if getattr(view, "is_console", False) and request.POST.get(FIELD):
            forget_old_receipts()
            return _once(request, partial(view, request, *args, **kwargs))
        return None


def was_begun(request: HttpRequest) -> bool:
    """Until its view begins, a request has certainly changed nothing."""
    return hasattr(request, "begun")


@transaction.atomic
def _once(request: HttpRequest, perform: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    # With its content in the key, a form that was corrected in between is a new one.
    sent = sorted(field for field in request.POST.lists() if field[0] not in INCIDENTAL)
    key = salted_hmac(FIELD, json.dumps([request.path, sent]), algorithm="sha256").hexdigest()
    user = cast(User, request.user)
    stored = Receipt.objects.filter(user=user, key=key)
    if not claim(Receipt(user=user, key=key)):
        return _already_done(request, went_to=stored.get().body)
    response = perform()
    if isinstance(response, HttpResponseRedirect):
        stored.update(body=response.url)
    elif response.status_code != 200 or response.get("Console-Part") != "notice":
        stored.delete()  # It was refused, or only looked at.
    return response


def _already_done(request: HttpRequest, went_to: str) -> HttpResponseBase:
    if not went_to:
        return notice(request, [ALREADY])
    messages.success(request, ALREADY)
    return HttpResponseRedirect(went_to)

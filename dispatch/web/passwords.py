"""The page that a one-time link opens, for someone who has no password yet or has lost it."""

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import SetPasswordForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from dispatch.audit.editing import Source, editing
from dispatch.region.accounts import save_noting
from dispatch.region.models import User
from dispatch.region.password_links import account_for
from dispatch.web import throttle
from dispatch.web.sources import source_of

TEMPLATE = "registration/set_password.html"


class _DeadLink(Exception):
    """It counts as a failed sign-in."""


@login_not_required
@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def set_password(request: HttpRequest) -> HttpResponse:
    """Opening a link does not use it up: mail programs open links to check them."""
    if not (key := request.GET.get("key", "")):
        return render(request, TEMPLATE)
    name = f"link {key.partition('-')[0]}"  # No username has a space.
    try:
        with throttle.attempt(source_of(request, name), name):
            return _answer(request, key)
    except _DeadLink:
        return render(request, TEMPLATE, status=410)
    except throttle.Throttled as refusal:
        response = render(request, TEMPLATE, {"refusal": refusal}, status=429)
        response["Retry-After"] = refusal.seconds
        return response


@transaction.atomic
def _answer(request: HttpRequest, key: str) -> HttpResponse:
    if account := account_for(key):
        # Of two uses at once, the second waits here and then finds the link spent.
        User.objects.select_for_update(no_key=True).filter(pk=account.pk).first()
        account = account_for(key)
    if account is None:
        raise _DeadLink
    form = SetPasswordForm(account, request.POST if request.method == "POST" else None)
    form.fields["new_password1"].help_text = ""
    form.fields["new_password2"].help_text = ""
    if not form.is_valid():
        return render(request, TEMPLATE, {"account": account, "form": form})
    with editing(Source.ADMIN, account):
        save_noting(form.save(commit=False), "Password set through a link")
    return render(request, TEMPLATE, {"account": account})

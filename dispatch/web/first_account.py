"""A center with no account makes its first administrator, for whoever holds `up`'s link."""

from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import BaseUserCreationForm
from django.db import connection, transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from dispatch.audit.editing import Source, editing
from dispatch.region.accounts import first_account_key
from dispatch.region.models import User
from dispatch.region.roles import Role
from dispatch.web.sources import remember_browser


class FirstAccountForm(BaseUserCreationForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ("username",)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args, instance=User(role=Role.ADMIN))
        self.fields["password2"].label = "Password, again"
        self.fields["password1"].help_text = self.fields["password2"].help_text = ""


@login_not_required
@never_cache
@sensitive_post_parameters()
@transaction.atomic
def first_account(request: HttpRequest) -> HttpResponse:
    if not constant_time_compare(request.GET.get("key", ""), first_account_key()):
        raise Http404
    with connection.cursor() as cursor:  # Of two sent at once, the second waits and sees.
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended('first account', 0))")
    if User.objects.exists():
        return redirect("/")
    form = FirstAccountForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "registration/first_account.html", {"form": form})
    with editing(Source.ADMIN, None, "The first administrator"):
        user = form.save()
    login(request, user)
    response = redirect("/")
    remember_browser(response, user.username)
    return response

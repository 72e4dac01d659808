from typing import Any, cast

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth import password_validation, update_session_auth_hash
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils import timezone
from django.views.decorators.http import require_POST
from unfold.widgets import UnfoldAdminPasswordWidget

from dispatch.backoffice.base.base import AuditedAdmin, Section
from dispatch.backoffice.base.forms import AuditedForm
from dispatch.backoffice.base.history import admin_url
from dispatch.backoffice.site import administers
from dispatch.region.accounts import TokenRevoker, issue_token, revoke_token, save_noting
from dispatch.region.models import User
from dispatch.region.password_links import fresh_link, lifetime


def password_field(label: str) -> forms.CharField:
    widget = UnfoldAdminPasswordWidget({"autocomplete": "new-password"})
    return forms.CharField(label=label, required=False, strip=False, widget=widget)


class AccountForm(AuditedForm):
    password1 = password_field("New password")
    password2 = password_field("New password again")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields[
                "password1"
            ].help_text = f"Leave blank to keep the present one. {TokenRevoker().get_help_text()}"
        else:
            self.fields["password1"].required = self.fields["password2"].required = True

    def _post_clean(self) -> None:
        super()._post_clean()
        password = self.cleaned_data.get("password1", "")
        if password != self.cleaned_data.get("password2", password):
            self.add_error("password2", "The two passwords differ.")
        elif password:
            try:
                password_validation.validate_password(password, self.instance)
            except ValidationError as error:
                self.add_error("password1", error)


@admin.register(User)
class AccountAdmin(AuditedAdmin):
    form = AccountForm
    change_form_outer_after_template = "admin/tokens.html"
    list_display = ("username", "name", "role", "jurisdiction", "unit", "station", "signed_in")
    list_select_related = ("jurisdiction", "unit", "station")
    list_filter = ("role", "jurisdiction")
    search_fields = ("username", "name")

    def sections(self, row: Any, editable: bool) -> list[Section]:
        return [
            (None, {"fields": ("username", "name", "role", "jurisdiction", "unit", "station")}),
            ("Volunteer", {"fields": ("volunteer",)}),
            ("Password", {"fields": ("password1", "password2")}),
            ("Single sign-on", {"fields": ("sso_identity",)}),
        ]

    @admin.display(description="last signed in", ordering="last_login")
    def signed_in(self, account: User) -> str:
        last = account.last_login
        return f"{timezone.localtime(last):%Y-%m-%d %H:%M %Z}" if last else "never"

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if request.method == "GET" and administers(request):
            alike = User.objects.filter(username__iexact=OuterRef("username"))
            if pairs := User.objects.filter(Exists(alike.exclude(pk=OuterRef("pk")))):
                names = ", ".join(sorted(map(str, pairs), key=str.upper))
                text = f"These names differ only in letter case: {names}. Rename one of each pair."
                self.message_user(request, text, messages.WARNING)
        return cast(HttpResponse, super().changelist_view(request, extra_context))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if password := form.cleaned_data["password1"]:
            obj.set_password(password)
            save_noting(obj, "Password set")
            if change:
                self.message_user(request, f"The API tokens and other sign-ins of {obj} are ended.")
            if obj == request.user:
                update_session_auth_hash(request, obj)
        else:
            super().save_model(request, obj, form, change)

    def get_urls(self) -> list[URLPattern]:
        issue, revoke, link = (
            self.admin_site.admin_view(require_POST(transaction.atomic(view)))
            for view in (self.issue_token, self.revoke_token, self.issue_link)
        )
        return [
            path("<int:key>/tokens/", issue, name="region_user_issue_token"),
            path("<int:key>/tokens/<int:token>/revoke/", revoke, name="region_user_revoke_token"),
            path("<int:key>/link/", link, name="region_user_issue_link"),
            *super().get_urls(),
        ]

    def issue_token(self, request: HttpRequest, key: int) -> HttpResponse:
        account = self._locked_account(request, key)
        return self._show_once(request, account, "token", "New API token", issue_token(account))

    def issue_link(self, request: HttpRequest, key: int) -> HttpResponse:
        account = self._locked_account(request, key)
        if account.retired:
            self.message_user(request, f"{account} is retired. Restore it first.", messages.ERROR)
            return redirect(admin_url(User, "change", key))
        link = request.build_absolute_uri(settings.PUBLIC_URL + fresh_link(account))
        return self._show_once(request, account, "link", "Password link", link)

    def _show_once(
        self, request: HttpRequest, account: User, what: str, title: str, secret: str
    ) -> HttpResponse:
        # On this page only: a flash message would put the secret in a cookie.
        context = {
            **self.admin_site.each_context(request),
            "title": title,
            "opts": self.opts,
            "object": account,
            "secret": secret,
            "lifetime": lifetime(),
        }
        return TemplateResponse(request, f"admin/{what}_issued.html", context)

    def revoke_token(self, request: HttpRequest, key: int, token: int) -> HttpResponse:
        account = self._locked_account(request, key)
        revoked = get_object_or_404(account.tokens, pk=token)
        revoke_token(account, revoked)
        self.message_user(request, f"Token {revoked} no longer works.", messages.SUCCESS)
        return redirect(admin_url(User, "change", key))

    @staticmethod
    def _locked_account(request: HttpRequest, key: int) -> User:
        if not administers(request):
            raise PermissionDenied
        return get_object_or_404(User.objects.select_for_update(no_key=True), pk=key)

"""The one page that takes a password from someone who is not signed in."""

from typing import Any

from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.http import HttpResponse

from dispatch.region.accounts import MaximumLengthValidator
from dispatch.region.models import User
from dispatch.web import throttle
from dispatch.web.sources import remember_browser, source_of


class SignInForm(AuthenticationForm):
    wait_seconds = 0

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        MaximumLengthValidator().validate(password)
        return password

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if (longest := self.username_field.max_length) and len(name) > longest:
            raise ValidationError(f"A username has at most {longest} characters.")
        return name

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        assert self.request
        name = self.cleaned_data["username"]
        try:
            with throttle.attempt(source_of(self.request, name), name):
                return super().clean()
        except throttle.Throttled as refusal:
            self.wait_seconds = refusal.seconds
            raise ValidationError(str(refusal)) from None


class SignInView(LoginView):
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"has_accounts": User.objects.exists()}

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        remember_browser(response, form.cleaned_data["username"])
        return response

    def form_invalid(self, form: Any) -> HttpResponse:
        response = super().form_invalid(form)
        if form.wait_seconds:
            response.status_code = 429
            response["Retry-After"] = form.wait_seconds
        return response

"""The administrator's switch for web push."""

from typing import cast

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from dispatch.region.actors import Actor
from dispatch.region.models import PushSubscription, User, WebPush
from dispatch.region.roles import Right
from dispatch.region.web_push import set_up


class WebPushForm(forms.Form):
    enabled = forms.BooleanField(label="Web push is on", required=False)
    contact = forms.EmailField(
        label="Contact e-mail",
        max_length=254,
        help_text="Push services ask for one, and get it with each push.",
    )
    new_keys = forms.BooleanField(
        label="Replace the keys",
        required=False,
        help_text="Only if the private key has leaked. Every phone stops ringing until its owner"
        " presses Ring this phone again.",
    )

    def clean_contact(self) -> str:
        contact: str = self.cleaned_data["contact"]
        domain = contact.rpartition("@")[2]
        if "." not in domain or domain.startswith("["):
            raise forms.ValidationError("Give an address at a public domain.")
        return contact


def web_push_page(request: HttpRequest) -> HttpResponse:
    actor = Actor.of(cast(User, request.user))
    if not actor.may(Right.ADMINISTER):
        raise PermissionDenied
    push = WebPush.objects.first()
    form = WebPushForm(
        request.POST if request.method == "POST" else None,
        initial={"enabled": push.enabled, "contact": push.contact} if push else {},
    )
    if push is None:
        del form.fields["new_keys"]
    if form.is_valid():
        set_up(actor, **form.cleaned_data)
        messages.success(request, f"Web push is {'on' if form.cleaned_data['enabled'] else 'off'}.")
        return redirect("admin:web_push")
    context = {
        **admin.site.each_context(request),
        "title": "Web push",
        "form": form,
        "changed": push and {"by": push.changed_by, "at": push.changed_at},
        "phones": PushSubscription.objects.standing().count(),
        "has_https": settings.PUBLIC_URL.startswith("https://"),
    }
    return TemplateResponse(request, "admin/web_push.html", context)

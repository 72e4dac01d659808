"""Lets every table's form save to a draft. It is the ordinary form, run with the draft applied."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any

from django.contrib import messages
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import SimpleTemplateResponse
from django.utils import timezone
from unfold.admin import ModelAdmin

from dispatch.backoffice.base.history import admin_url, key_in
from dispatch.backoffice.site import editor
from dispatch.drafts.access import draftable, open_to, start
from dispatch.drafts.applying import applied
from dispatch.drafts.models import Draft
from dispatch.drafts.recording import recording
from dispatch.plans.usage import check_delete
from dispatch.region.permissions import may_add, may_edit
from dispatch.rules.errors import Refused

SAVE, DELETE = "_draft", "_draft_delete"
LAST_OPENED = "draft"  # in the session: the draft that a form offers first
DELETED_MEANWHILE = "Someone deleted this while you had it open. Save again to add it anew."
View = Callable[[], HttpResponse]
Reader = Callable[[HttpRequest], HttpResponse]


def draft_of(request: HttpRequest) -> Draft | None:
    """The draft whose values this request sees."""
    return getattr(request, "draft", None)


def seeing_draft(view: Reader) -> Reader:
    """For what a form asks the server as it is typed: in a draft, it is told of that draft."""

    def seeing(request: HttpRequest) -> HttpResponse:
        key = request.GET.get("draft")
        draft = open_to(editor(request)).filter(pk=key_in(key)).first() if key else None
        with applied(draft, strict=False) if draft else nullcontext():
            return _rendered(view(request))

    return seeing


class DraftingAdmin(ModelAdmin):  # type: ignore[misc]
    change_form_template = "drafts/change_form.html"

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> Any:
        view = partial(super().changeform_view, request, object_id, *args, **kwargs)
        # A form that was opened in a draft can never be saved directly.
        drafting = "draft" in request.GET or {SAVE, DELETE, "in_draft"} & request.POST.keys()
        if not drafting:
            if object_id and request.method == "POST" and self._is_gone(request, object_id):
                # The form for a new row, holding what was typed.
                vars(request)["refusal"] = DELETED_MEANWHILE
                return super().changeform_view(request, None, admin_url(self.model, "add"))
            return view()
        if not (draftable(self.model) and may_add(editor(request), Draft)):
            raise PermissionDenied
        if request.method != "POST":
            return self._show(request, self._named(request, request.GET["draft"]), view)
        if DELETE in request.POST:
            return self._record(request, partial(self._delete, request, object_id), view)
        return self._record(request, view, view)

    def _is_gone(self, request: HttpRequest, object_id: str) -> bool:
        key = key_in(object_id)
        return (
            self.has_add_permission(request)
            and not self.model.objects.filter(pk=key).exists()
            and self.model.history.filter(id=key).exists()
        )

    def _named(self, request: HttpRequest, key: str) -> Draft:
        draft = get_object_or_404(Draft, pk=key_in(key))
        if not may_edit(editor(request), draft):
            raise PermissionDenied
        return draft

    def _show(self, request: HttpRequest, draft: Draft, view: View) -> HttpResponse:
        if draft.status != Draft.Status.OPEN:
            messages.error(request, f'Draft "{draft}" is not open, so it cannot be changed.')
            return redirect(admin_url(Draft, "change", draft.pk))
        vars(request)["draft"] = draft
        with applied(draft, strict=False):
            return _rendered(view())

    def _record(self, request: HttpRequest, write: View, form: View) -> HttpResponse:
        user, data = editor(request), request.POST
        key = data.get("in_draft") or data.get("draft", request.GET.get("draft"))
        draft = Draft.objects.filter(pk=key_in(key)).first() if key else None
        if draft and not may_edit(user, draft):
            raise PermissionDenied
        try:
            with transaction.atomic():
                if key and draft is None:
                    raise Refused("That draft has been discarded.")
                # A new draft is kept only if the form is, so its pages must not name it yet.
                target = draft or start(new_name(request), user)
                vars(request).update(draft=draft, saving_to=target)
                with recording(target, user) as written:
                    response = _rendered(write())
                if not written and draft is None:
                    transaction.set_rollback(True)
        except Refused as refusal:
            return self._refuse(request, draft, form, str(refusal))
        if response.status_code != 302:
            return response
        if written:
            messages.success(request, "Saved to the draft. Nothing changes until it is published.")
        else:
            messages.info(request, "Nothing was changed, so nothing was added to a draft.")
        kept = written or draft
        return redirect(admin_url(Draft, "change", target.pk) if kept else request.path)

    def _refuse(
        self, request: HttpRequest, draft: Draft | None, form: View, why: str
    ) -> HttpResponse:
        """Show the form again with its typing. `refusal` keeps it from being valid."""
        if draft and open_to(editor(request)).filter(pk=draft.pk).exists():
            vars(request).update(draft=draft, refusal=why)
            return self._show(request, draft, form)
        vars(request).update(draft=None, refusal=why)
        return form()

    def _delete(self, request: HttpRequest, object_id: str | None) -> HttpResponse:
        row = object_id and self.get_object(request, object_id)
        if not row or not self.has_delete_permission(request, row):
            raise PermissionDenied
        check_delete(row)
        row.delete()
        return redirect(request.path)

    def get_form(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, **kwargs)
        form.draft, form.refusal = draft_of(request), getattr(request, "refusal", "")
        return form

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if draft_of(request) and field and isinstance(field.widget, RelatedFieldWidgetWrapper):
            # Its pop-up forms would save directly.
            field.widget = field.widget.widget
            field.widget.choices = field.choices
        return field

    def message_user(
        self, request: HttpRequest, message: str, level: Any = messages.INFO, **kwargs: Any
    ) -> None:
        # "Changed successfully" would not be true.
        if not (level == messages.SUCCESS and hasattr(request, "saving_to")):
            super().message_user(request, message, level, **kwargs)

    def render_change_form(self, request: HttpRequest, context: Any, **kwargs: Any) -> Any:
        row, user = kwargs.get("obj"), editor(request)
        if draftable(self.model) and (row is None or self.has_change_permission(request, row)):
            pending = Draft.objects.filter(status__in=[Draft.Status.OPEN, Draft.Status.SCHEDULED])
            key = row.pk if row else 0
            here = pending.filter(edits__table=self.opts.label_lower, edits__key=key)
            offered = list(open_to(user).exclude(pk=_unkept(request)))
            context["drafting"] = {
                "draft": draft_of(request),
                "offered": offered,
                "chosen": request.POST.get("draft", request.session.get(LAST_OPENED)),
                "also_in": list(here),
            }
        return super().render_change_form(request, context, **kwargs)


def _unkept(request: HttpRequest) -> int:
    """The key of a draft that was started for a form which then had errors, or else 0."""
    started = None if draft_of(request) else getattr(request, "saving_to", None)
    return started.pk if started else 0


def new_name(request: HttpRequest) -> str:
    typed = " ".join(request.POST.get("draft_name", "").replace("\x00", "").split())
    return typed[:100] or f"Changes by {editor(request)}, {timezone.localdate():%Y-%m-%d}"[:100]


def _rendered(response: HttpResponse) -> HttpResponse:
    """A template reads the database, so it must do so while the draft is applied."""
    return response.render() if isinstance(response, SimpleTemplateResponse) else response

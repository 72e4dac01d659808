from dataclasses import replace
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.html import format_html
from unfold.admin import ModelAdmin

from dispatch.backoffice.base.drafting import LAST_OPENED
from dispatch.backoffice.base.history import admin_url, key_in
from dispatch.backoffice.drafts.buttons import BUTTONS
from dispatch.backoffice.drafts.forms import NameForm
from dispatch.backoffice.site import editor
from dispatch.drafts.access import start
from dispatch.drafts.collisions import fingerprint
from dispatch.drafts.describing import describe
from dispatch.drafts.models import Draft
from dispatch.plans.models import GreaterAlarm, Nature, Plan, ResponseType
from dispatch.region.models import Station, Unit
from dispatch.region.permissions import may_add, may_edit, may_view
from dispatch.rules.errors import Refused

USUAL_TABLES = (Plan, ResponseType, Nature, GreaterAlarm, Station, Unit)


@admin.register(Draft)
class DraftAdmin(ModelAdmin):  # type: ignore[misc]
    list_display = ("name", "state", "holds", "edit_count", "author", "created_at")
    list_select_related = ("jurisdiction", "author")
    list_filter = ("status", "jurisdiction")
    search_fields = ("name", "author__username", "edits__subject")
    ordering = ("-id",)
    actions = None
    list_fullwidth = True

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("", view(self.changelist_view), name="drafts_draft_changelist"),
            path("add/", view(self.start_view), name="drafts_draft_add"),
            path("<object_id>/change/", view(self.draft_view), name="drafts_draft_change"),
        ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return may_add(editor(request), Draft)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may_edit(editor(request), obj) if obj else self.has_add_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).annotate(edit_count=Count("edits", distinct=True))

    @admin.display(description="status", ordering="status")
    def state(self, draft: Draft) -> str:
        if draft.failure:
            return format_html('<strong class="draft-fault">{}</strong>', "Failed to publish")
        at = draft.rolled_back_at or draft.published_at or draft.publish_at
        when = f" {timezone.localtime(at):%Y-%m-%d %H:%M %Z}" if at else ""
        return draft.get_status_display() + when

    @admin.display(description="jurisdiction", ordering="jurisdiction")
    def holds(self, draft: Draft) -> str:
        return str(draft.jurisdiction or "Whole region")

    @admin.display(description="edits", ordering="edit_count")
    def edit_count(self, draft: Any) -> int:
        return int(draft.edit_count)

    def start_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = NameForm(request.POST if request.method == "POST" else None)
        if form.is_valid():
            draft = start(form.cleaned_data["name"], editor(request))
            return redirect(admin_url(Draft, "change", draft.pk))
        return self._page(request, "drafts/start.html", title="Start a draft", form=form)

    def draft_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        draft = get_object_or_404(Draft, pk=key_in(object_id))
        with timezone.override(draft.local_zone):
            if request.method == "POST":
                return self._press(request, draft)
            user, edits = editor(request), describe(draft)
            if draft.status == Draft.Status.OPEN and may_edit(user, draft):
                request.session[LAST_OPENED] = str(draft.pk)
            found = [collision for edit in edits for collision in edit.collisions]
            return self._page(
                request,
                "drafts/draft.html",
                title=draft.name,
                original=draft,
                draft=draft,
                edits=[
                    edit if may_view(user, edit.step.model) else replace(edit, lines=[])
                    for edit in edits
                ],
                collisions=found,
                seen=fingerprint(found),
                blocked=bool(found) or any(edit.fault for edit in edits),
                mine=may_edit(user, draft),
                tables=[table._meta for table in USUAL_TABLES if may_add(user, table)],
            )

    def _press(self, request: HttpRequest, draft: Draft) -> HttpResponse:
        if not self.has_change_permission(request, draft):
            raise PermissionDenied
        button = BUTTONS.get(request.POST.get("do", ""))
        if button is None:
            raise Http404
        try:
            messages.success(request, button(draft, editor(request), request.POST))
        except Refused as refusal:
            messages.error(request, f"Nothing was changed. {refusal}")
        return redirect(request.path if draft.pk else admin_url(Draft, "changelist"))

    def _page(self, request: HttpRequest, template: str, **context: Any) -> HttpResponse:
        context = {**self.admin_site.each_context(request), "opts": self.opts, **context}
        return TemplateResponse(request, template, context).render()

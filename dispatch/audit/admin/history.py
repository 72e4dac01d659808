from typing import Any

from django.contrib.admin.views.main import PAGE_VAR
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from simple_history.admin import SimpleHistoryAdmin

from dispatch.audit.admin.site import editor
from dispatch.audit.changes import Entry, Record, entries
from dispatch.region.permissions import may_edit


def admin_url(model: Any, view: str, *args: Any) -> str:
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=args)


def key_in(text: str) -> int:
    if not (text.isdecimal() and len(text) < 19):
        raise Http404
    return int(text)


class HistoryAdmin(SimpleHistoryAdmin):  # type: ignore[misc]
    """The history page, and reverting from it."""

    def history_records(self, key: int) -> list[Record]:
        """What a row's history page lists, newest first."""
        return list(self.model.history.filter(id=key))

    def describe(self, records: list[Record]) -> list[Entry]:
        return entries(records)

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        records = self.history_records(key_in(object_id))
        if not records:
            raise Http404
        row = self.get_object(request, object_id)
        page = Paginator(records, self.history_list_per_page).get_page(request.GET.get(PAGE_VAR))
        listed = self.describe(list(page))
        context = {
            **self.admin_site.each_context(request),
            "title": f"History of {row or f'a deleted {self.opts.verbose_name}'}",
            "opts": self.opts,
            "object": row,
            "page": page,
            "entries": listed,
            "revertible": _revertible(
                request, [entry.previous for entry in listed if entry.previous]
            ),
            **(extra_context or {}),
        }
        return TemplateResponse(request, "audit/history.html", context)

    def history_form_view(
        self, request: HttpRequest, object_id: str, version_id: str, extra_context: Any = None
    ) -> HttpResponse:
        """Reverting is the ordinary form, filled with old values, so it meets every check.

        simple-history's own view would save a POST from someone who may only view.
        """
        row = self.get_object(request, object_id)
        if row is None:
            raise Http404
        if not self.has_change_permission(request, row):
            raise PermissionDenied
        return redirect(f"{admin_url(row, 'change', row.pk)}?revert={key_in(version_id)}")

    def reverting(self, request: HttpRequest, row: Any) -> Record | None:
        if row is None or "revert" not in request.GET:
            return None
        if not self.has_change_permission(request, row):
            raise PermissionDenied
        record = row.history.filter(pk=key_in(request.GET["revert"])).first()
        if record is None:
            raise Http404
        return record


def _revertible(request: HttpRequest, records: list[Record]) -> list[Record]:
    """The past versions of rows that still exist and that this user may edit."""
    current = {}
    for model, key in {(record.instance_type, record.id) for record in records}:
        row = model.objects.filter(pk=key).first()
        if row and may_edit(editor(request), row):
            current[model, key] = row.version
    return [r for r in records if r.version < current.get((r.instance_type, r.id), 0)]

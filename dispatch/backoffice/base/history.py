from collections.abc import Sequence
from typing import Any

from django.contrib.admin.views.main import PAGE_VAR
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.text import capfirst
from simple_history.admin import SimpleHistoryAdmin

from dispatch.audit.changes import AuditEntry, HistoryRow, Names, entries
from dispatch.audit.past import Past, links_of
from dispatch.audit.versions import records_since
from dispatch.backoffice.base.undoing import with_undo


def admin_url(model: Any, view: str, *args: Any) -> str:
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=args)


def key_in(text: str) -> int:
    if not (text.isdecimal() and len(text) < 19):
        raise Http404
    return int(text)


class HistoryAdmin(SimpleHistoryAdmin):  # type: ignore[misc]
    """The history page, and reverting from it."""

    def history_records(self, key: int) -> list[HistoryRow]:
        """What a row's history page lists, newest first."""
        return list(self.model.history.filter(id=key))

    def missed_since(self, row: Any, seen: Sequence[int]) -> list[HistoryRow]:
        """What someone has missed who saw these versions of a form's rows, newest first."""
        return records_since(row, seen[0])

    def describe(self, records: list[HistoryRow]) -> list[AuditEntry]:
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
        context = {
            **self.admin_site.each_context(request),
            "title": f"History of {row or f'a deleted {self.opts.verbose_name}'}",
            "opts": self.opts,
            "object": row,
            "page": page,
            "entries": with_undo(self.admin_site, request, self.describe(list(page))),
            **(extra_context or {}),
        }
        return TemplateResponse(request, "audit/history.html", context)

    def history_form_view(
        self, request: HttpRequest, object_id: str, version_id: str, extra_context: Any = None
    ) -> HttpResponse:
        """Reverting is the ordinary form, filled with old values, so it meets every check.

        simple-history's own view would save a POST from someone who may only view.
        """
        if row := self.get_object(request, object_id):
            if not self.has_change_permission(request, row):
                raise PermissionDenied
            form = admin_url(row, "change", row.pk)
        else:
            self._deletion(request, key_in(version_id))
            form = admin_url(self.model, "add")
        return redirect(f"{form}?revert={key_in(version_id)}")

    def reverting(self, request: HttpRequest, row: Any) -> HistoryRow | None:
        """The old values that the form starts from. With no row, those of a deleted one."""
        if "revert" not in request.GET:
            return None
        key = key_in(request.GET["revert"])
        if row is None:
            return self._deletion(request, key)
        if not self.has_change_permission(request, row):
            raise PermissionDenied
        return get_object_or_404(row.history, pk=key)

    def _deletion(self, request: HttpRequest, key: int) -> HistoryRow:
        if not self.has_add_permission(request):
            raise PermissionDenied
        deletions = self.model.history.filter(history_type="-")
        if request.method == "POST" and transaction.get_connection().in_atomic_block:
            deletions = deletions.select_for_update()  # Of two who bring it back, one waits.
        record = get_object_or_404(deletions, pk=key)
        if self.model.history.filter(id=record.id, pk__gt=key).exists():
            raise Http404("It has been brought back already.")
        row = Past().by_key(self.model, [record.id])[record.id]
        if not self.has_change_permission(request, row):
            raise PermissionDenied
        return record

    def save_form(self, request: HttpRequest, form: Any, change: bool) -> Any:
        row = super().save_form(request, form, change)
        if form.reverting and not change:
            # Under its old key, so that its history and the calls that name it carry on.
            row.pk, row.version = form.reverting.id, form.reverting.version
        return row

    def render_change_form(self, request: HttpRequest, context: Any, **kwargs: Any) -> Any:
        context["lost_links"] = _lost_links(context["adminform"].form)
        return super().render_change_form(request, context, **kwargs)


def _lost_links(form: Any) -> list[str]:
    """Old values that a revert cannot offer. Unsaid, a zone's plan would come back city-wide."""
    if not form.reverting or form.is_bound:
        return []
    names = Names([form.reverting])
    return [
        f"{capfirst(link.verbose_name)} was {names.value(link, form.reverting)}"
        for link in links_of(form.model)
        if link.name in form.fields
        and (key := getattr(form.reverting, link.attname))
        and not form.fields[link.name].queryset.filter(pk=key).exists()
    ]

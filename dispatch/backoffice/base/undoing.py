"""The way back from each change. It is a link to an ordinary form, which does all the checking."""

from dataclasses import replace
from typing import Any

from django.contrib.admin import AdminSite
from django.contrib.admin.templatetags.admin_urls import admin_urlname
from django.http import HttpRequest
from django.urls import reverse

from dispatch.audit.changes import AuditEntry, Undo
from dispatch.audit.past import Past


def with_undo(site: AdminSite, request: HttpRequest, entries: list[AuditEntry]) -> list[AuditEntry]:
    """Offer it where this user may take it."""
    known, rows = Past(), {}
    for model in {entry.record.instance_type for entry in entries}:
        keys = [entry.record.id for entry in entries if entry.record.instance_type is model]
        rows[model] = known.by_key(model, keys)

    def undo(entry: AuditEntry) -> Undo | None:
        record, table = entry.record, site.get_model_admin(entry.record.instance_type)
        row = rows[record.instance_type][record.id]
        if not table.has_change_permission(request, row):
            return None
        if known.is_deleted(row):
            last = not entry.after and record.version == row.version
            return Undo("Bring back", _url(entry, "simple_history", record.pk)) if last else None
        if entry.before and entry.after and entry.differences:
            url = _url(entry, "simple_history", entry.before.pk)
            return Undo("Revert to before this change", url)
        if record.history_type == "+" and table.has_delete_permission(request, row):
            return Undo("Undo this addition", f"{_url(entry, 'delete')}?undo=1")
        return None

    return [replace(entry, undo=undo(entry)) for entry in entries]


def _url(entry: AuditEntry, view: Any, *args: int) -> str:
    return reverse(admin_urlname(entry.opts, view), args=[entry.record.id, *args])

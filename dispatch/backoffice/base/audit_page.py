"""One page, and one file, of every change to the configuration."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.contrib.admin import AdminSite
from django.contrib.admin.views.main import PAGE_VAR
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from dispatch.audit.changes import AuditEntry, Difference, HistoryRow
from dispatch.audit.models import AuditedModel
from dispatch.backoffice.base import trail
from dispatch.backoffice.base.audit_filter import AuditFilter
from dispatch.backoffice.base.undoing import with_undo
from dispatch.exchange.downloads import download

PAGE_SIZE = 50
EXPORT_LIMIT = 10_000
EXPORT_BATCH = 500
FORMATS = ("csv", "xlsx")
HEADINGS = ["when", "who", "route", "why", "action", "kind", "row", "field", "before", "after"]


def readable(site: AdminSite, request: HttpRequest) -> trail.Tables:
    """A table's history is for those who may see the table."""
    return [
        model
        for model, table in site._registry.items()
        if issubclass(model, AuditedModel) and table.has_view_permission(request)
    ]


def described(site: AdminSite, records: list[HistoryRow]) -> list[AuditEntry]:
    """Each as its own table's admin tells it, in the order given."""
    told = {}
    for model in {record.instance_type for record in records}:
        table: Any = site.get_model_admin(model)
        for entry in table.describe([r for r in records if r.instance_type is model]):
            told[model, entry.record.pk] = entry
    return [told[record.instance_type, record.pk] for record in records]


@require_safe
def audit_page(request: HttpRequest, site: AdminSite) -> HttpResponse:
    form = AuditFilter(request.GET, readable(site, request))
    context = {**site.each_context(request), "title": "Audit", "form": form, "formats": FORMATS}
    if not form.is_valid():
        return TemplateResponse(request, "audit/audit.html", context, status=400)
    listing = form.listing()
    pages, status = Paginator(listing, PAGE_SIZE), 200
    if file_format := request.GET.get("format"):
        if refusal := _unexportable(file_format, pages.count):
            messages.error(request, refusal)
            status = 400
        else:
            name = f"audit-{timezone.localdate()}"
            return download(name, HEADINGS, _export_rows(site, list(listing)), file_format)
    page = pages.get_page(request.GET.get(PAGE_VAR))
    entries = with_undo(site, request, described(site, trail.records(page)))
    context |= {"page": page, "entries": entries}
    return TemplateResponse(request, "audit/audit.html", context, status=status)


def _unexportable(file_format: str, count: int) -> str:
    if file_format not in FORMATS:
        return f"The format must be {' or '.join(FORMATS)}."
    if count > EXPORT_LIMIT:
        return f"A file holds at most {EXPORT_LIMIT:,} changes, not {count:,}. Narrow the filter."
    return ""


def _export_rows(site: AdminSite, listed: list[trail.Listed]) -> Iterator[list[str]]:
    """A line for each field. A change with none, such as a new password, still gets one."""
    for start in range(0, len(listed), EXPORT_BATCH):
        for entry in described(site, trail.records(listed[start : start + EXPORT_BATCH])):
            record = entry.record
            change = [
                timezone.localtime(record.history_date).isoformat(timespec="seconds"),
                record.history_author,
                record.get_history_source_display(),
                record.history_change_reason or "",
                entry.action,
                str(capfirst(entry.opts.verbose_name)),
                entry.subject,
            ]
            for difference in entry.differences or [Difference("", "", "")]:
                yield [*change, difference.label, difference.before, difference.after]

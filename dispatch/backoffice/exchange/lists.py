from typing import Any

from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from unfold.admin import ModelAdmin

from dispatch.backoffice.exchange.import_page import import_page
from dispatch.backoffice.site import editor
from dispatch.exchange.downloads import download
from dispatch.exchange.exporting import contents
from dispatch.exchange.imports.kinds import kind_named
from dispatch.exchange.sheets.writing import FORMATS
from dispatch.exchange.tables import table_of
from dispatch.exchange.tables.table import Table
from dispatch.exchange.uploads.access import may_import


class SpreadsheetAdmin(ModelAdmin):  # type: ignore[misc]
    """Adds Import and Export to the list of any model that has a region table."""

    change_list_template = "exchange/change_list.html"

    @property
    def table(self) -> Table | None:
        return table_of(self.model)

    def get_urls(self) -> list[URLPattern]:
        if self.table is None:
            return list(super().get_urls())
        name = f"{self.opts.app_label}_{self.opts.model_name}"
        export = self.admin_site.admin_view(self.export_view)
        return [
            path("import/", self.admin_site.admin_view(self.import_view), name=f"{name}_import"),
            *(
                path(f"export/{to}/", export, {"file_format": to}, name=f"{name}_export_{to}")
                for to in FORMATS
            ),
            *super().get_urls(),
        ]

    def has_import_permission(self, request: HttpRequest) -> bool:
        return bool(self.table and may_import(editor(request), kind_named(self.table.kind)))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        context = {"may_import": self.has_import_permission(request), **(extra_context or {})}
        return super().changelist_view(request, context)

    def import_view(self, request: HttpRequest) -> HttpResponse:
        assert self.table
        return import_page(request, self.table.kind)

    def export_view(self, request: HttpRequest, file_format: str) -> HttpResponse:
        """The rows that the list's search and filters leave, from all of its pages."""
        assert self.table
        if not self.has_view_permission(request):
            raise PermissionDenied
        try:
            listed = self.get_changelist_instance(request).queryset
        except IncorrectLookupParameters as error:
            raise BadRequest("This list has no such filter.") from error
        only = set(listed.values_list("pk", flat=True))
        return download(self.table.kind, *contents(self.table, only), file_format)

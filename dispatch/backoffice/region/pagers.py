from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from unfold.widgets import UnfoldAdminTextareaWidget

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.connections.pagers import example_for
from dispatch.region.models import Pager
from dispatch.rules.errors import Refused
from dispatch.rules.pages import PLACEHOLDERS, WORDING_LIMIT, Kind

WORDING_HELP = "Blank for the usual wording. " + " ".join(f"{{{name}}}" for name in PLACEHOLDERS)


@admin.register(Pager)
class PagerAdmin(AuditedAdmin):
    list_display = ("name", "jurisdiction", "goes_to", "hears_of", "personal")
    list_select_related = ("jurisdiction",)
    list_filter = ("jurisdiction", "personal")
    search_fields = ("name",)
    fieldsets = (
        (None, {"fields": ("name", "jurisdiction", "url", "signing_key")}),
        ("What it hears of", {"fields": ("units", "stations", "natures", "alarm_from")}),
        ("What it says", {"fields": ("personal", "wording", "preview")}),
    )
    readonly_fields = ("preview",)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.preview_view)
        return [path("preview/", view, name="region_pager_preview"), *super().get_urls()]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "wording":
            kwargs |= {"widget": UnfoldAdminTextareaWidget({"rows": 8}), "help_text": WORDING_HELP}
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def preview_view(self, request: HttpRequest) -> HttpResponse:
        """Posted, since the URL that is being typed may be a secret."""
        if not self.has_view_permission(request):
            raise PermissionDenied
        typed = request.POST
        unsaved = Pager(
            url=typed.get("url", "").strip(),
            wording=typed.get("wording", "").strip()[:WORDING_LIMIT],
            personal="personal" in typed,
        )
        return HttpResponse(_examples(unsaved))

    @admin.display
    def preview(self, pager: Pager) -> str:
        return format_html(
            '<div class="page-preview" hx-post="{}"'
            ' hx-trigger="input from:closest form delay:300ms"'
            ' hx-params="csrfmiddlewaretoken,url,wording,personal" hx-sync="this:replace">{}</div>',
            reverse("admin:region_pager_preview"),
            _examples(pager),
        )

    @admin.display
    def goes_to(self, pager: Pager) -> str:
        return Pager._meta.get_field("url").value_to_string(pager)

    @admin.display
    def hears_of(self, pager: Pager) -> str:
        who = [*pager.units, *(f"station {code}" for code in pager.stations)]
        parts = [", ".join(who) or "every unit", ", ".join(pager.natures)]
        parts.append(f"from alarm {pager.alarm_from}" if pager.alarm_from else "")
        return "; ".join(filter(None, parts))


def _examples(pager: Pager) -> str:
    template = "admin/region/page_preview.html"
    try:
        pager.check_wording()
    except Refused as refusal:
        return render_to_string(template, {"fault": refusal})
    kinds = (Kind.DISPATCH, Kind.UPDATE, Kind.CANCELLATION)
    pages = [pager.payload(example_for(pager, kind)) for kind in kinds]
    return render_to_string(template, {"pages": pages})

"""What the plan pages that are not tables have in common."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

View = Callable[[HttpRequest], HttpResponse]


def reading_route(table: "admin.ModelAdmin[Any]", route: str, view: View, name: str) -> URLPattern:
    """A route that changes nothing, for whoever may view this table."""

    def guarded(request: HttpRequest) -> HttpResponse:
        if not table.has_view_permission(request):
            raise PermissionDenied
        return view(request)

    return path(route, table.admin_site.admin_view(guarded), name=name)


def page(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    context |= {**admin.site.each_context(request), "title": title}
    return TemplateResponse(request, f"admin/plans/{template}.html", context)

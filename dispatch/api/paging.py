"""Lists are paged by cursor, so that rows added meanwhile neither repeat nor hide others."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import DataError
from rest_framework.exceptions import NotFound
from rest_framework.pagination import CursorPagination, PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response


class Pages(CursorPagination):
    ordering: str | tuple[str, ...] = "id"
    page_size = max_page_size = 1000
    page_size_query_param = "page_size"

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        try:
            return super().paginate_queryset(queryset, request, view)
        except (ValueError, ValidationError, DataError):
            if self.cursor_query_param not in request.query_params:
                raise
            # It decodes, but holds no position in this list.
            raise NotFound(self.invalid_cursor_message) from None


class NumberedPages(PageNumberPagination):
    """For a list that is merged from several tables, and so has no column to keep a place by."""

    page_size = max_page_size = 1000
    page_size_query_param = "page_size"


class HistoryPages(Pages):
    ordering = "seq"


class UnitPages(Pages):
    ordering = "call_sign"


class IncidentPages(Pages):
    ordering = ("-received_at", "-id")
    page_size = 100

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        page = super().paginate_queryset(queryset, request, view)
        is_all = not (self.has_next or self.cursor)
        self.count = len(page) if is_all else view.count()
        return page

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"count": self.count, **super().get_paginated_response(data).data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        paged = super().get_paginated_response_schema(schema)
        paged["properties"]["count"] = {"type": "integer"}
        return paged

"""Text that PostgreSQL cannot hold or compare is the sender's mistake, not a server error.

Forms refuse it field by field. This catches it wherever else an address or a parameter reaches a
query, so no view has to remember, and an ordinary request pays nothing.
"""

from collections.abc import Callable

from django.db import DataError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

NOT_TEXT = "The request holds a character that is not text."


class UnstorableTextMiddleware:
    def __init__(self, answer: Callable[[HttpRequest], HttpResponse]) -> None:
        self.answer = answer

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.answer(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        nul = isinstance(error, DataError) and "cannot contain NUL" in str(error)
        half_a_pair = isinstance(error, UnicodeEncodeError) and "surrogates" in error.reason
        if not (nul or half_a_pair):
            return None
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": NOT_TEXT}, status=400)
        return render(request, "400.html", {"cause": NOT_TEXT}, status=400)

import logging
import sys
from typing import Any, cast

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views import defaults
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from rest_framework.request import Request
from rest_framework.views import APIView

from dispatch.incidents.reconcile.heartbeat import workers_alive
from dispatch.region.actors import Actor
from dispatch.region.models import User
from dispatch.region.roles import Right
from dispatch.web.outages import is_outage, page

log = logging.getLogger(__name__)


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """200 when the database answers and a worker has lately run a task; else 503."""
    try:
        connection.ensure_connection()
        alive = workers_alive()
    except Error:
        return _unhealthy("database", "The database does not answer.")
    if not alive:
        return _unhealthy("worker", "No worker has run a task in the last 5 seconds.")
    return JsonResponse({"status": "ok"})


def _unhealthy(part: str, detail: str) -> JsonResponse:
    return JsonResponse({"status": "down", "part": part, "detail": detail}, status=503)


class Metrics(APIView):
    """For Prometheus, with the token of any account that may read the boards."""

    schema = None

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A scraper asks for text, which is no reason to refuse it: only errors are JSON."""
        return super().perform_content_negotiation(request, force=True)

    def get(self, request: Request) -> HttpResponse:
        from dispatch.runtime import metrics  # a center that is not scraped need not carry it

        Actor.of(cast(User, request.user)).require(Right.READ)
        headers = {"Cache-Control": "no-store"}
        return HttpResponse(metrics.exposition(), metrics.CONTENT_TYPE, headers=headers)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's last resort, and so the one place that sees an outage met by any middleware."""
    if is_outage(error := sys.exception()):
        log.warning("The database did not answer a request: %s", error)
        return page.answer(request)
    return defaults.server_error(request)

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from dispatch.incidents.heartbeat import workers_alive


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

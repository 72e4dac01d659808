"""OsmAnd's protocol, which phone apps such as Traccar Client speak."""

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from dispatch.connections.positions import reports
from dispatch.connections.positions.reports import Report, Unusable
from dispatch.connections.positions.storing import store
from dispatch.rules.fixes import Dropped

# As seconds this is over a thousand years away, and as milliseconds it is 1973.
MILLISECONDS_FROM = 1e11


@login_not_required
@csrf_exempt
@never_cache
@require_http_methods(["GET", "POST"])
def receive(request: HttpRequest) -> HttpResponse:
    """A dropped fix is no error: an app would send it again for ever, ahead of the good ones."""
    if not settings.AVL_OSMAND:
        raise Http404
    if not (sender := _sender(request)):
        return _not_used(Dropped.UNLISTED, HTTPStatus.FORBIDDEN)
    try:
        report = read(_fields(request), sender, timezone.now())
    except Unusable as unusable:
        return _not_used(unusable.reason)
    except (ValueError, TypeError, LookupError, OverflowError, OSError, RecursionError):
        cause = "Send id, lat and lon, and any timestamp as seconds, milliseconds or ISO 8601."
        return _answer(cause, HTTPStatus.BAD_REQUEST)
    outcome = store([report])
    if outcome.put_off:
        return _answer("The unit is busy. Send it again.", HTTPStatus.SERVICE_UNAVAILABLE)
    return _not_used(next(iter(outcome.dropped))) if outcome.dropped else _answer("Received.")


def read(fields: Mapping[str, str], sender: str, now: datetime) -> Report:
    if not (tracker := reports.checked_tracker(fields.get("id") or fields["deviceid"])):
        raise ValueError("no id")
    if fields.get("valid", "").lower() in ("false", "0"):
        raise Unusable(Dropped.VOID)
    point = (fields["lat"], fields["lon"]) if "lat" in fields else fields["location"].split(",")
    latitude, longitude = map(float, point)
    at = _moment(fields["timestamp"]) if fields.get("timestamp") else now
    return Report(tracker, reports.checked_fix(latitude, longitude, at), sender)


def _moment(text: str) -> datetime:
    try:
        number = float(text)
    except ValueError:
        at = datetime.fromisoformat(text)
        return at.astimezone(UTC) if at.tzinfo else at.replace(tzinfo=UTC)
    return datetime.fromtimestamp(number / 1000 if number > MILLISECONDS_FROM else number, UTC)


def _fields(request: HttpRequest) -> dict[str, Any]:
    if request.content_type != "application/json" or not request.body:
        return request.GET.dict() | request.POST.dict()
    body = json.loads(request.body)
    location = body["location"]
    return {
        "id": str(body["device_id"]),
        "lat": str(location["coords"]["latitude"]),
        "lon": str(location["coords"]["longitude"]),
        "timestamp": str(location["timestamp"]),
    }


def _sender(request: HttpRequest) -> str | None:
    """A trusted proxy's address has been replaced by its client's. Any other could hide anyone."""
    address = request.META.get("REMOTE_ADDR", "")
    forwarded = request.headers.get("X-Forwarded-For", address)
    hops = [each.strip() for each in forwarded.split(",")]
    if not any(hop == address or hop.startswith((f"{address}:", f"[{address}]")) for hop in hops):
        return None
    return reports.listed_sender(address)


def _not_used(reason: Dropped, status: HTTPStatus = HTTPStatus.OK) -> HttpResponse:
    return _answer(f"Not used: {reason}.", status)


def _answer(text: str, status: HTTPStatus = HTTPStatus.OK) -> HttpResponse:
    return HttpResponse(f"{text}\n", content_type="text/plain", status=status)

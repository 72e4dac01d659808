"""How each connection is doing, and a way to try it."""

from typing import cast

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from dispatch.connections.health import Connection, Health, connections
from dispatch.incidents.reconcile.heartbeat import workers_alive
from dispatch.region.models import User
from dispatch.region.roles import Right
from dispatch.rules.errors import Refused


def connections_page(request: HttpRequest) -> HttpResponse:
    if not cast(User, request.user).may(Right.ADMINISTER):
        raise PermissionDenied(f"Your role may not {Right.ADMINISTER.value}.")
    rows = sorted(connections(), key=lambda row: row.health != Health.FAILING)
    if request.method == "POST":
        _send_test(request, next((r for r in rows if r.key == request.POST.get("test")), None))
        return redirect("admin:connections")
    context = {"title": "Connections", "rows": rows, "workers_alive": workers_alive()}
    context |= admin.site.each_context(request)
    return TemplateResponse(request, "admin/connections.html", context)


def _send_test(request: HttpRequest, row: Connection | None) -> None:
    if row is None or row.send_test is None:
        messages.error(request, "No test was sent: that connection is no longer in use.")
        return
    try:
        with transaction.atomic():
            row.send_test()
    except Refused as refusal:
        messages.error(request, f"No test was sent. {refusal}")
    else:
        messages.info(request, f"A test is on its way to {row.name}. Reload to see how it went.")

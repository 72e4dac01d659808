"""The page on which an administrator gives unknown trackers to units."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from dispatch.audit.versions import locked
from dispatch.incidents.finding import find_unit
from dispatch.incidents.tracked import quiet_units
from dispatch.region.models import Unit, User
from dispatch.region.roles import Right
from dispatch.region.trackers import unknown_trackers
from dispatch.rules.errors import Refused


def trackers_page(request: HttpRequest, site: Any) -> HttpResponse:
    if not (isinstance(request.user, User) and request.user.may(Right.ADMINISTER)):
        raise PermissionDenied(f"Your role may not {Right.ADMINISTER.value}.")
    if request.method == "POST":
        try:
            done = _assign(request.POST.get("tracker", ""), request.POST.get("unit", "").strip())
        except Refused as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, done)
        return redirect("admin:trackers")
    context = {
        "title": "Trackers",
        "unknown": unknown_trackers(),
        "quiet": Unit.objects.filter(pk__in=quiet_units()).select_related("state"),
    }
    return TemplateResponse(request, "admin/trackers.html", site.each_context(request) | context)


@transaction.atomic
def _assign(tracker: str, call_sign: str) -> str:
    if not (tracker and call_sign):
        raise Refused("Give the call sign of the unit that carries the tracker.")
    unit = locked(find_unit(call_sign))
    replaced, unit.tracker = unit.tracker, tracker
    try:
        unit.full_clean()
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from None
    unit.save()
    return f"{unit} has the tracker {tracker}{f', in place of {replaced}' if replaced else ''}."

"""Each role's home."""

from typing import cast

from django.http import HttpResponse
from django.shortcuts import redirect

from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.consoles.readiness import can_recommend, steps_left
from dispatch.region.models import User
from dispatch.region.roles import Role

HOMES: dict[str, str] = {
    Role.DISPATCHER: "queue",
    Role.TRO: "tactical",
    Role.SUPERVISOR: "incidents",
    Role.VIEWER: "incidents",
    Role.UNIT: "terminal",
    Role.STATION: "terminal",
}


@console()
def home(request: ConsoleRequest) -> HttpResponse:
    role = cast(User, request.user).role
    if name := HOMES.get(role):
        return redirect(name)
    if role == Role.ADMIN and not can_recommend():
        return redirect("admin:moving_in")
    return page(request, "start", {"steps_left": role == Role.ADMIN and steps_left()})

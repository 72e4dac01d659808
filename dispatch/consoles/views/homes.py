"""Each role's home."""

from typing import cast

from django.http import HttpResponse
from django.shortcuts import redirect

from dispatch.consoles.pages import ConsoleRequest, console, page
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
    if name := HOMES.get(cast(User, request.user).role):
        return redirect(name)
    return page(request, "start", {})

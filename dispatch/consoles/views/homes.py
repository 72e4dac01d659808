"""Each role's home."""

from typing import cast

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect

from dispatch.consoles import boards
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.consoles.paging import Page
from dispatch.region.models import User
from dispatch.region.roles import Right, Role

PAGE_SIZE = 50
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


@console(Right.READ)
def incidents(request: ConsoleRequest) -> HttpResponse:
    rows = boards.incidents(request.actor).order_by("-received_at", "-id")
    if asked := request.GET.get("q", "").replace("\x00", "").strip()[:200]:
        rows = rows.filter(
            Q(number__endswith=asked.lstrip("#"))
            | Q(address__icontains=asked)
            | Q(nature__code__iexact=asked)
            | Q(nature__description__icontains=asked)
        )
    shown = Page(rows, request.GET.get("page", ""), PAGE_SIZE)
    context = {"incidents": shown, "asked": asked, "query": request.GET}
    return page(request, "incidents", context, ["incidents"])

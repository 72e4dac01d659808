"""What every console page shares: its actor, its role check, its zone and its refusals."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.http import url_has_allowed_host_and_scheme

from dispatch.consoles import boards
from dispatch.consoles.clocks import Clocks
from dispatch.incidents import conditions
from dispatch.incidents.reconcile import heartbeat
from dispatch.live.changes import WORKERS
from dispatch.live.fragments import FragmentsResponse, render_fragments
from dispatch.live.memory import changes_only_with, remembered
from dispatch.plans import modes
from dispatch.plans.status_names import StatusNames
from dispatch.region.actors import Actor
from dispatch.region.models import User
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, Forbidden, Refused

View = Callable[..., HttpResponseBase]

# What a terminal adds to a press that it had to send again.
PRESSED_AT = "_pressed_at"


class ConsoleRequest(HttpRequest):
    actor: Actor
    clocks: Clocks
    htmx: bool


def _uncached(view: View) -> View:
    @wraps(view)
    def uncached(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        response = view(request, **kwargs)
        if "Cache-Control" not in response:
            add_never_cache_headers(response)
        return response

    return uncached


def console(right: Right | None = None) -> Callable[[View], View]:
    """A view for those with this right. With none, the view must narrow what it shows itself."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: ConsoleRequest, **kwargs: Any) -> HttpResponseBase:
            request.actor, request.clocks = Actor.of(cast(User, request.user)), _clocks()
            try:
                if right:
                    request.actor.require(right)
                with timezone.override(request.clocks.zone()):
                    return view(request, **kwargs)
            except Forbidden as refusal:
                if request.htmx:
                    return notice(request, [str(refusal)], 403)
                return render(request, "403.html", {"exception": refusal}, status=403)

        checked.is_console = True  # type: ignore[attr-defined]  # so it may be drawn for a stream
        return _uncached(checked)

    return decorate


def page(
    request: ConsoleRequest,
    template: str,
    context: dict[str, Any],
    fragments: Sequence[str] = (),
    status: int = 200,
) -> HttpResponse:
    """The whole page or, when an open page asks for news, its fragments that have changed."""
    context = {
        "actor": request.actor,
        "clocks": request.clocks,
        "may": _rights(request.actor),
        "workers_alive": _workers_alive(),
        "emergencies": boards.emergencies(request.actor),
        **_center(),
        **context,
    }
    seen = request.headers.get("Console-Seen")
    shown = render_fragments(["emergency", "health", *fragments], context, seen or "")
    if seen is not None:
        return FragmentsResponse(shown)
    context["live"] = {name: fragment.html for name, fragment in shown.items()}
    return render(request, f"consoles/{template}.html", context, status=status)


@remembered
def _clocks() -> Clocks:
    return Clocks()


@remembered
def _rights(actor: Actor) -> dict[str, bool]:
    return {right.name.lower(): actor.may(right) for right in Right}


@remembered
def _workers_alive() -> bool:
    changes_only_with(notices=[WORKERS], seconds=heartbeat.SILENCE.total_seconds())
    return heartbeat.workers_alive()


@remembered
def _center() -> dict[str, Any]:
    return {
        "status_names": StatusNames(),
        "condition_two": conditions.on_condition_two(),
        "modes": modes.in_force(),
    }


def notice(
    request: HttpRequest, lines: Sequence[str], status: int = 200, undo: str = ""
) -> HttpResponse:
    """The answer to an action, for a page that stays where it is."""
    context = {"lines": lines, "refused": status != 200, "undo": undo}
    response = render(request, "consoles/parts/notice.html", context, status=status)
    response["Console-Part"] = "notice"
    return response


def done(request: ConsoleRequest, text: str, home: str, undo: str = "") -> HttpResponse:
    """`undo` is the call sign of a unit whose status the answer offers to take back."""
    if request.htmx:
        return notice(request, [text], undo=undo)
    messages.success(request, text)
    return redirect(way_back(request, home))


def way_back(request: HttpRequest, home: str) -> str:
    asked = request.POST.get("next") or request.GET.get("next", "")
    ours = asked.startswith("/") and url_has_allowed_host_and_scheme(asked, allowed_hosts=None)
    return asked if ours else home


def status_of(refusal: Refused) -> int:
    if isinstance(refusal, Forbidden):
        return 403
    return 409 if isinstance(refusal, Conflict) else 400


def errors_of(form: forms.Form) -> list[str]:
    by_field = [f"{field.label}: {error}" for field in form for error in field.errors]
    return [*map(str, form.non_field_errors()), *by_field]

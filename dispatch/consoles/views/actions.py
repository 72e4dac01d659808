"""Shows and performs any registered action form, and confirms alerts."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from dispatch.consoles import boards, pages
from dispatch.consoles.address_field import change_of_location
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.consoles.views import incidents
from dispatch.geo.models import RoadClosure
from dispatch.incidents import forms
from dispatch.incidents.actions.center.alerts import confirm_alert
from dispatch.incidents.forms.base import ActionForm
from dispatch.incidents.forms.later_calls import LocationForm
from dispatch.incidents.forms.units import UnitStatusForm
from dispatch.incidents.forms.volunteers import AnswerForm
from dispatch.incidents.models import UnitState
from dispatch.incidents.record import access
from dispatch.incidents.steps import roads
from dispatch.live.memory import changes_only_with
from dispatch.region.models import Station
from dispatch.region.models.neris import neris_connections
from dispatch.region.roles import Right
from dispatch.rules.errors import Refused
from dispatch.rules.statuses import AVAILABLE

Form = TypeVar("Form")


def _registered(registry: Mapping[str, Form], slug: str) -> Form:
    if slug not in registry:
        raise Http404
    return registry[slug]


def _posted(request: ConsoleRequest) -> QueryDict | None:
    """A button has one value, so it names the incident on its screen in its address."""
    if request.method != "POST":
        return None
    posted = request.POST.copy()
    if "incident" in request.GET:
        posted.setdefault("incident", request.GET["incident"])
    if pages.PRESSED_AT in posted:
        posted["at"] = str(posted[pages.PRESSED_AT])
    return posted


def _cleared(form: ActionForm) -> str:
    """The unit, if a key has just cleared it from the incident on the screen."""
    if isinstance(form, UnitStatusForm) and form.data.get("incident"):
        return form.unit.code if form.cleaned_data["status"] in AVAILABLE else ""
    return ""


def _act(
    request: ConsoleRequest, build: Callable[..., ActionForm], subject: str, home: str
) -> HttpResponse:
    form, status = build(data=_posted(request), initial=request.GET.dict()), 200
    if form.is_bound:
        status = 400
        try:
            if form.is_valid():
                return pages.done(request, form.perform(request.actor), home, _cleared(form))
        except Refused as refusal:
            form.add_error(None, str(refusal))
            status = pages.status_of(refusal)
        if request.htmx:
            return pages.notice(request, pages.errors_of(form), status)
    context = {
        "form": form,
        "description": type(form).__doc__,
        "subject": subject,
        "back": pages.way_back(request, home),
    }
    if isinstance(form, LocationForm) and request.actor.may(Right.WORK):
        context |= change_of_location(form, form.incident)
        return page(request, "location", context, status=status)
    # Otherwise the first letters typed would be taken for the page's keys.
    for field in [*filter(lambda each: each.errors, form.visible_fields()), *form.visible_fields()][
        :1
    ]:
        field.field.widget.attrs["autofocus"] = True
    return page(request, "action", context, status=status)


@console()
def on_incident(request: ConsoleRequest, number: str, slug: str) -> HttpResponse:
    incident = incidents.find(request, number)
    build = partial(_registered(forms.INCIDENT_FORMS, slug), incident)
    if slug != AnswerForm.slug:  # Its action tells a volunteer why the call is over.
        access.require_incident(request.actor, incident)
    subject = f"{incident} {incident.nature.description}, {incident.location}"
    with timezone.override(request.clocks.zone(incident.jurisdiction_id)):
        return _act(request, build, subject, incidents.address_of(request, incident))


def _find_unit(request: ConsoleRequest, code: str) -> UnitState:
    states = boards.with_calls(access.visible_units(request.actor))
    return get_object_or_404(states, unit__code=code.upper())


@console()
def on_unit(request: ConsoleRequest, code: str, slug: str) -> HttpResponse:
    unit = _find_unit(request, code).unit
    build = partial(_registered(forms.UNIT_FORMS, slug), unit)
    access.require_unit(request.actor, unit.pk)
    with timezone.override(request.clocks.zone(unit.station.jurisdiction_id)):
        return _act(request, build, unit.spoken, reverse("unit", args=[unit.code]))


@console()
def on_station(request: ConsoleRequest, code: str, slug: str) -> HttpResponse:
    station = get_object_or_404(Station, code=code.upper(), retired=False)
    build = partial(_registered(forms.STATION_FORMS, slug), station)
    access.require_station(request.actor, station.pk)
    home = "center" if request.actor.may(Right.WORK) else "terminal"
    return _act(request, build, str(station), reverse(home))


@console(Right.WORK)
def on_center(request: ConsoleRequest, slug: str) -> HttpResponse:
    return _act(request, _registered(forms.CENTER_FORMS, slug), "The center", reverse("center"))


@console(Right.WORK)
def center(request: ConsoleRequest) -> HttpResponse:
    more = [(slug, form.title) for slug, form in forms.CENTER_FORMS.items()]
    closed = [roads.describe(each) for each in RoadClosure.objects.in_force()]
    reports = bool(neris_connections())
    return page(request, "center", {"more": more, "closed": closed, "neris": reports})


@console()
def unit(request: ConsoleRequest, code: str) -> HttpResponse:
    state = _find_unit(request, code)
    its_call = [state.assignment.incident_id] if state.assignment else []
    changes_only_with(units=[state.unit_id], incidents=its_call)
    context: dict[str, Any] = {
        "unit": state.unit,
        "states": [state],
        # Terminals see only their own units, so those who read without working are the rest.
        "read_only": request.actor.may(Right.READ) and not request.actor.may(Right.WORK),
        "more": [
            (slug, form.title)
            for slug, form in forms.UNIT_FORMS.items()
            if slug not in ("status", "receipt")
        ],
    }
    return page(request, "unit", context, ["terminal"])


@require_POST
@console(Right.WORK)
def confirm(request: ConsoleRequest, key: int) -> HttpResponse:
    alert = get_object_or_404(access.visible_alerts(request.actor), pk=key)
    return pages.done(request, confirm_alert(request.actor, alert), reverse("tactical"))

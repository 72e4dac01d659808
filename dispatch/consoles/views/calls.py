"""Call entry."""

import secrets
from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from dispatch.consoles import phones, suggestions
from dispatch.consoles.address_field import typed_place
from dispatch.consoles.call_form import ConsoleCallForm, OfferedCallForm, typed_nature
from dispatch.consoles.call_outlook import outlook
from dispatch.consoles.pages import ConsoleRequest, console, errors_of, page, status_of
from dispatch.consoles.views.incidents import find
from dispatch.incidents.actions.calls.later_calls import add_call
from dispatch.incidents.actions.calls.offering import settle_call
from dispatch.incidents.forms.later_calls import LaterCallForm
from dispatch.incidents.models import OfferedCall
from dispatch.plans.models import Nature
from dispatch.region.models import Place
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood, Refused

UP_FRONT = {"nature", "address", "callback", "caller_name", "response_code", "comments", "patient"}


@console(Right.WORK)
def enter(request: ConsoleRequest, key: int | None = None) -> HttpResponse:
    """`key` is that of the phone system's call, if the form is for one."""
    offered = None if key is None else get_object_or_404(OfferedCall, pk=key)
    form_class = OfferedCallForm if offered else ConsoleCallForm
    status = 200
    filled: dict[str, Any] = {}
    if request.method != "POST":
        # Without JavaScript no keystroke is seen, so a button marks the start of the call.
        began_at = timezone.now().isoformat() if "begin" in request.GET else None
        filled = OfferedCallForm.filled_from(offered, request.actor) if offered else {}
        form = form_class(initial={"key": secrets.token_urlsafe(), "began_at": began_at} | filled)
    elif "look" in request.POST:
        form = form_class(initial=request.POST.dict())
    else:
        form, status = form_class(request.POST), 400
        try:
            if number := request.POST.get("add_to", "").replace("\x00", ""):
                messages.success(request, _add_to(request, number))
                if offered:
                    with suppress(Conflict):  # It is off the list already.
                        known = OfferedCall.Outcome.KNOWN
                        settle_call(request.actor, offered, known, find(request, number))
                return redirect("review", number)
            if form.is_valid():
                return redirect("review", _enter(request, form))
        except Refused as refusal:
            form.add_error(None, str(refusal))
            status = status_of(refusal)
    details = [
        field
        for field in form.visible_fields()
        if field.name not in UP_FRONT and field.widget_type != "checkbox"
    ]
    context = {
        "form": form,
        "details": details,
        "details_open": bool(form.non_field_errors())
        or any(f.errors or (f.value() and f.name not in filled) for f in details),
        "outlook": outlook(request.POST or filled),
        "phones": phones.phones(request.actor, phones.position_of(request)),
        "offered": offered,
        "caller": offered and phones.Line.of(offered, request.actor).caller,
        "natures": Nature.objects.filter(retired=False),
        "places": Place.objects.filter(retired=False),
    }
    fragments = ["phones", "phone_fix"] if offered else ["phones"]
    return page(request, "call", context, fragments, status)


def _enter(request: ConsoleRequest, form: ConsoleCallForm) -> str:
    """The incident's number. If another form made it, what was typed here must not be lost."""
    incident, key = form.enter(request.actor), form.cleaned_data["key"]
    if form.cleaned_data["offered_call"] and key not in (incident.entry_key or ""):
        raise Conflict(f"This call is already on {incident}. No second incident was made.")
    return incident.number


def _add_to(request: ConsoleRequest, number: str) -> str:
    """What was typed is another call about an open incident."""

    def told(*names: str) -> str:
        return "; ".join(filter(None, (request.POST.get(name, "").strip() for name in names)))

    # As on a first call, the comments are personal: they often describe the patient.
    text = told("nature", "address", "business", "cross_streets")
    personal = {name: told(name) for name in ("comments", "patient")}
    if name := told("caller_name"):
        personal["comments"] = f"Caller: {name}. {personal['comments']}".strip()
    if any(personal.values()):
        text = f"{text}; see the caller's details" if text else "See the caller's details"
    form = LaterCallForm(find(request, number), {"text": text, "callback": told("callback")})
    if not form.is_valid():
        raise NotUnderstood(" ".join(errors_of(form)))
    nature = typed_nature(told("nature"))
    answer = add_call(
        request.actor,
        form.incident,
        **form.cleaned_data | {"nature": nature},
        comments=personal["comments"],
        patient=personal["patient"],
        als=bool(told("als")),
        immediate=bool(told("immediate")),
    )
    if told("nature") and nature is None:
        answer += f' "{told("nature")[:40]}" is not a nature, so the incident keeps its own.'
    return answer


@console(Right.WORK)
def look(request: ConsoleRequest) -> HttpResponse:
    context = {"outlook": outlook(request.GET), "clocks": request.clocks}
    return render(request, "consoles/parts/call_outlook.html", context)


@console(Right.WORK)
def whereabouts(request: ConsoleRequest) -> HttpResponse:
    return render(request, "consoles/parts/whereabouts.html", {"place": typed_place(request.GET)})


@console(Right.WORK)
def natures(request: ConsoleRequest) -> HttpResponse:
    return JsonResponse({"options": suggestions.natures(request.GET.get("q", "")[:200])})


@console(Right.WORK)
def places(request: ConsoleRequest) -> HttpResponse:
    return JsonResponse({"options": suggestions.places(request.GET.get("q", "")[:200])})

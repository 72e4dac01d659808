"""Call entry."""

import secrets

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from dispatch.consoles.call_form import ConsoleCallForm
from dispatch.consoles.pages import ConsoleRequest, console, page, status_of
from dispatch.plans.models import Nature
from dispatch.region.models import Place
from dispatch.region.roles import Right
from dispatch.rules.errors import Refused

UP_FRONT = {"nature", "address", "callback", "response_code", "comments"}


@console(Right.WORK)
def enter(request: ConsoleRequest) -> HttpResponse:
    status = 200
    if request.method == "POST":
        form, status = ConsoleCallForm(request.POST), 400
        try:
            if form.is_valid():
                return redirect("review", form.enter(request.actor).number)
        except Refused as refusal:
            form.add_error(None, str(refusal))
            status = status_of(refusal)
    else:
        # Without JavaScript no keystroke is seen, so a button marks the start of the call.
        began_at = timezone.now().isoformat() if "begin" in request.GET else None
        form = ConsoleCallForm(initial={"key": secrets.token_urlsafe(), "began_at": began_at})
    context = {
        "form": form,
        "details": [
            field
            for field in form.visible_fields()
            if field.name not in UP_FRONT and field.widget_type != "checkbox"
        ],
        "natures": Nature.objects.filter(retired=False),
        "places": Place.objects.filter(retired=False),
    }
    return page(request, "call", context, status=status)

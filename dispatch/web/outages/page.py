"""What a request is told when the database does not answer. Nothing here may use the database."""

from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers

from dispatch.api.errors import OUTAGE
from dispatch.web.outages import resending
from dispatch.web.outages.resending import IN_DOUBT

RELOAD_SECONDS = 3
UNTYPED = ("csrfmiddlewaretoken", "next", "key", "began_at", "selected", "version", "opened")


@dataclass(frozen=True)
class Field:
    name: str
    value: str = ""
    type: str = "hidden"

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").replace("-", " ").capitalize()

    @property
    def was_typed(self) -> bool:
        machinery = self.name in UNTYPED or self.name.startswith("_") or "_FORMS" in self.name
        return bool(self.value) and not machinery


def answer(request: HttpRequest) -> HttpResponse:
    response: HttpResponse
    if request.path.startswith("/api/"):
        response = JsonResponse({"detail": OUTAGE}, status=503)
    elif "HX-Request" in request.headers:  # Its page has the words.
        outcome = "in-doubt" if resending.was_begun(request) else "not-done"
        response = HttpResponse(status=503, headers={"Console-Outage": outcome})
    elif request.method == "POST":
        response = _page("outage/form.html", **_form(request))
    else:
        response = _page("outage/page.html")
        response["Refresh"] = RELOAD_SECONDS
    response["Retry-After"] = 1
    add_never_cache_headers(response)
    return response


def _page(template: str, **context: object) -> HttpResponse:
    # Without the request, since its context processors would read the session.
    return HttpResponse(render_to_string(template, context), status=503)


def _form(request: HttpRequest) -> dict[str, object]:
    """The form again, as it was sent. Its CSRF token is the sender's own, never a fresh one."""
    fields = [
        Field(name, type="password") if "password" in name else Field(name, value)
        for name, values in request.POST.lists()
        if name != IN_DOUBT
        for value in values
    ]
    fields += [Field(name, type="file") for name in request.FILES]
    in_doubt = resending.was_begun(request) or IN_DOUBT in request.POST
    return {
        "fields": [*fields, Field(IN_DOUBT, "yes")] if in_doubt else fields,
        "in_doubt": in_doubt,
        "done_once": resending.FIELD in request.POST,
        "has_files": bool(request.FILES),
    }

"""The checklist and its few pages of its own. All are the administrator's."""

from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any, cast

from django.contrib import admin, messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

from dispatch.backoffice.moving_in import forms
from dispatch.backoffice.moving_in.steps import BLANKS, needed_steps, optional_steps
from dispatch.consoles.call_outlook import outlook
from dispatch.exchange.downloads import download
from dispatch.exchange.folders import import_defaults, shipped_regions
from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.running import run
from dispatch.exchange.starters import Starter
from dispatch.region.models import User
from dispatch.region.roles import Right
from dispatch.rules.errors import Refused
from dispatch.training.exercises import is_demo
from dispatch.training.models import TrialCall

View = Callable[..., HttpResponse]


def routes(admin_view: Callable[[View], View]) -> list[URLPattern]:
    pages = {"agency": agency, "starter": starter, "test_call": test_call, "blank": blank}
    return [
        path("moving-in/", admin_view(_for_administrators(checklist)), name="moving_in"),
        *(
            path(
                f"moving-in/{name.replace('_', '-')}/",
                admin_view(_for_administrators(view)),
                name=f"moving_in_{name}",
            )
            for name, view in pages.items()
        ),
    ]


def checklist(request: HttpRequest) -> HttpResponse:
    steps = needed_steps()
    left = [step for step in steps if not step.done]
    context = {"steps": steps, "left": left, "optional": optional_steps(), "demo": is_demo()}
    return _page(request, "checklist", "Moving in", **context)


def agency(request: HttpRequest) -> HttpResponse:
    form = forms.AgencyForm(_posted(request), instance=forms.first_agency())
    if not form.is_valid():
        return _page(request, "agency", "Agency and time zone", form=form)
    with transaction.atomic():
        if form.has_changed():
            form.save()
        import_defaults(cast(User, request.user))
    return redirect("admin:moving_in")


def starter(request: HttpRequest) -> HttpResponse:
    page = partial(_page, request, "starter", "Start from a shipped list")
    region = request.GET.get("list", "")
    if region not in shipped_regions() or not forms.first_agency():
        return page(lists=forms.starter_choices(), has_agency=bool(forms.first_agency()))
    form = forms.StarterForm(Starter(region), _posted(request))
    if not form.is_valid():
        return page(form=form, region=region)
    shown = request.POST.get("shown")
    how = {"user": request.user, "shown": shown, "dry_run": shown is None}
    job = Job.of("natures", Path(f"the shipped list {region}"), **how)
    load = partial(form.starter.load, agency=form.cleaned_data["agency"], ours=form.stand_ins())
    try:
        report = run(job, load)
    except Refused as refusal:
        form.add_error(None, str(refusal))
        return page(form=form, region=region)
    if job.dry_run:
        return page(form=form, region=region, report=report, warnings=job.findings.warnings)
    messages.success(request, f"{job.record}: {'; '.join(report.summary)}.")
    return redirect("admin:moving_in")


def test_call(request: HttpRequest) -> HttpResponse:
    """What New call would show before Enter is pressed, so there is no incident to hide."""
    form, seen = forms.TrialCallForm(_posted(request)), None
    if form.is_valid():
        nature = form.cleaned_data["nature"].code
        seen = outlook({"nature": nature, "address": form.cleaned_data["address"]})
        if seen.place and seen.proposal and seen.proposal.units:
            units = ", ".join(pick["unit"] for pick in seen.proposal.units)
            TrialCall.objects.create(nature=nature, address=seen.place.address, units=units)
    return _page(request, "test_call", "A test call", form=form, seen=seen)


def blank(request: HttpRequest) -> HttpResponse:
    if (kind := request.GET.get("kind", "")) not in BLANKS:
        raise BadRequest(f"There are blank files for: {', '.join(BLANKS)}.")
    return download(kind, BLANKS[kind].split(), [], "xlsx")


def _for_administrators(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponse:
        if not cast(User, request.user).may(Right.ADMINISTER):
            raise PermissionDenied(f"Your role may not {Right.ADMINISTER.value}.")
        return view(request)

    return guarded


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _page(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    context |= {**admin.site.each_context(request), "title": title}
    return TemplateResponse(request, f"admin/moving_in/{template}.html", context)

"""What can be imported, what has been, and the way to take it back."""

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse

from dispatch.backoffice.site import administers, configures, editor
from dispatch.exchange.imports.kinds import KINDS
from dispatch.exchange.imports.undoing import may_undo, undo
from dispatch.exchange.models import Import, Upload
from dispatch.exchange.problems import MOST_SHOWN, StillNeeded
from dispatch.exchange.uploads.access import may_import
from dispatch.rules.errors import Refused

PER_PAGE = 50


def import_list(request: HttpRequest) -> HttpResponse:
    if not configures(request):
        raise PermissionDenied("Your role may not import.")
    user = editor(request)
    made = Import.objects.exclude(applied_at=None).select_related("user", "undone_by")
    made = (made if administers(request) else made.filter(user=user)).defer("written")
    unfinished = Upload.objects.filter(user=user).exclude(state=Upload.State.APPLIED)
    context = {
        **admin.site.each_context(request),
        "title": "Imports",
        "kinds": sorted((kind for kind in KINDS if may_import(user, kind)), key=lambda k: k.name),
        "uploads": unfinished.defer("content", "outcome").order_by("-sent_at"),
        "page": Paginator(made, PER_PAGE).get_page(request.GET.get("p")),
    }
    return TemplateResponse(request, "exchange/imports.html", context)


def take_back(request: HttpRequest, number: int) -> HttpResponse:
    if not configures(request):
        raise PermissionDenied("Your role may not take an import back.")
    record = get_object_or_404(Import, pk=number)
    if not may_undo(editor(request), record):
        raise PermissionDenied("Only its sender or an administrator may take an import back.")
    context = {**admin.site.each_context(request), "title": str(record), "record": record}
    if request.method == "POST":
        try:
            notes = undo(record, editor(request))
        except StillNeeded as refusal:
            context |= {"uses": refusal.uses[:MOST_SHOWN], "more": len(refusal.uses[MOST_SHOWN:])}
        except Refused as refusal:
            context["warning"] = str(refusal)
        else:
            messages.success(request, f"{record} was taken back.")
            if notes:
                messages.warning(request, " ".join(notes[:10] + ["…"] * (len(notes) > 10)))
            return redirect("admin:imports")
    return TemplateResponse(request, "exchange/take_back.html", context)

"""The run-card book, as a page to print or a file to keep."""

from django.http import HttpResponse
from django.shortcuts import render

from dispatch.audit.lookup import by_code
from dispatch.consoles import run_cards
from dispatch.consoles.pages import ConsoleRequest, console
from dispatch.region.models import Jurisdiction
from dispatch.region.roles import Right
from dispatch.rules.errors import NotUnderstood


@console(Right.READ)
def book(request: ConsoleRequest) -> HttpResponse:
    code = request.GET.get("jurisdiction", "").strip()[:64]
    try:
        only = [by_code(Jurisdiction, code)] if code else []
    except NotUnderstood:
        return render(request, "404.html", status=404)
    if "download" not in request.GET:
        return HttpResponse(run_cards.as_page(only))
    attachment = {"Content-Disposition": 'attachment; filename="run-cards.html"'}
    return HttpResponse(run_cards.as_file(only), headers=attachment)

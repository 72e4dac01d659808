"""The Incidents page: the latest calls, a search, or a ready-made list."""

from django.http import HttpResponse

from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.region.roles import Right
from dispatch.review.search import SearchForm
from dispatch.review.search.lists import LISTS
from dispatch.review.views.paging import Page

PAGE_SIZE = 50


@console(Right.READ)
def incidents(request: ConsoleRequest) -> HttpResponse:
    form = SearchForm(request.GET)
    context = {"form": form, "lists": LISTS, "query": request.GET, "searching": form.has_changed()}
    if not form.is_valid():
        return page(request, "incidents", context, status=400)
    # A search stands still, or it would be run again for every change on the floor.
    if form.has_changed() and "Console-Seen" in request.headers:
        return page(request, "incidents", context)
    rows = form.incidents(request.actor).prefetch_related("nature", "jurisdiction")
    context["incidents"] = Page(rows, request.GET.get("page", ""), PAGE_SIZE)
    context["chosen"] = LISTS.get(form.cleaned_data["list"])
    return page(request, "incidents", context, [] if form.has_changed() else ["incidents"])

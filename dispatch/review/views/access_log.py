"""Who saw or exported callers' and patients' details."""

from django import forms
from django.http import HttpResponse

from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.models import Disclosure
from dispatch.region.roles import Right
from dispatch.review.views.paging import Page

PAGE_SIZE = 100


class Filters(forms.Form):
    incident = forms.CharField(max_length=41, required=False)
    account = forms.CharField(max_length=200, required=False)
    exports = forms.BooleanField(label="Exports only", required=False)


@console(Right.SUPERVISE)
def access_log(request: ConsoleRequest) -> HttpResponse:
    form = Filters(request.GET, label_suffix="")
    rows = Disclosure.objects.select_related("incident").order_by("-id")
    if not form.is_valid():
        rows = rows.none()
    if number := form.cleaned_data.get("incident"):
        rows = rows.filter(incident__number=number.removeprefix("#"))
    if account := form.cleaned_data.get("account"):
        rows = rows.filter(actor=account)
    if form.cleaned_data.get("exports"):
        rows = rows.filter(hour=None)
    context = {"form": form, "log": Page(rows, request.GET.get("page", ""), PAGE_SIZE)}
    return page(request, "access_log", context, status=400 if form.errors else 200)

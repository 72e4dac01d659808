"""Who saw or exported callers' and patients' details."""

from django import forms
from django.db.models import Q
from django.http import HttpResponse
from django.utils import timezone

from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.exchange.downloads import download
from dispatch.incidents.models import Disclosure, Incident, OfferedCall
from dispatch.region.roles import Right
from dispatch.review.views.paging import Page

PAGE_SIZE = 100
MOST_EXPORTED = 20_000
DAY = forms.DateInput({"type": "date"})
HEADINGS = ("time", "account", "role", "incident", "kind", "where")


class Filters(forms.Form):
    incident = forms.CharField(max_length=41, required=False)
    account = forms.CharField(max_length=200, required=False)
    first = forms.DateField(label="From", required=False, widget=DAY)
    last = forms.DateField(label="To", required=False, widget=DAY)
    exports = forms.BooleanField(label="Exports only", required=False)


@console(Right.SUPERVISE)
def access_log(request: ConsoleRequest) -> HttpResponse:
    form = Filters(request.GET, label_suffix="")
    rows = Disclosure.objects.select_related("incident", "offered_call").order_by("-id")
    if not form.is_valid():
        rows = rows.none()
    if number := form.cleaned_data.get("incident"):
        number = number.removeprefix("#")
        its_calls = OfferedCall.objects.filter(incident__number=number).values_list("pk", flat=True)
        its_own = Incident.objects.filter(number=number).values_list("pk", flat=True)
        rows = rows.filter(Q(incident__in=list(its_own)) | Q(offered_call__in=list(its_calls)))
    if account := form.cleaned_data.get("account"):
        rows = rows.filter(actor__iexact=account)
    if form.cleaned_data.get("exports"):
        rows = rows.filter(hour=None)
    if first := form.cleaned_data.get("first"):
        rows = rows.filter(at__date__gte=first)
    if last := form.cleaned_data.get("last"):
        rows = rows.filter(at__date__lte=last)
    if (file_format := request.GET.get("format")) and form.is_valid():
        if len(listed := list(rows[: MOST_EXPORTED + 1])) <= MOST_EXPORTED:
            return download("access-log", HEADINGS, list(map(_cells, listed)), file_format)
        form.add_error("first", f"A file holds {MOST_EXPORTED:,} rows at most. Choose fewer days.")
    context = {"form": form, "log": Page(rows, request.GET.get("page", ""), PAGE_SIZE)}
    return page(request, "access_log", context, status=400 if form.errors else 200)


def _cells(row: Disclosure) -> list[str]:
    at = timezone.localtime(row.at).isoformat(timespec="seconds")
    kind = "view" if row.hour else "export"
    whose = row.incident.number if row.incident else str(row.offered_call)
    return [at, row.actor, row.role, whose, kind, row.what]

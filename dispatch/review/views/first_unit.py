"""The comparison of the plans with imported calls."""

from collections import Counter
from datetime import date, datetime, time, timedelta
from hashlib import sha256
from typing import Any, cast

from django import forms
from django.core.cache import cache
from django.core.paginator import Paginator
from django.db.models import Max
from django.http import HttpResponse
from django.utils import timezone

from dispatch.audit.cache.editions import edition
from dispatch.consoles.pages import ConsoleRequest, console, errors_of, page
from dispatch.exchange.calls.remnants import imports_in_force
from dispatch.exchange.downloads import download
from dispatch.incidents.conditions import require_condition_one
from dispatch.region.roles import Right
from dispatch.review.first_unit import Miss, Result, compare, imported_calls
from dispatch.review.views.reports import PAGE_SIZE, PARTS, USUAL_DAYS
from dispatch.rules.errors import Conflict

TEMPLATE = "reports/first_unit"
HEADINGS = ("Incident", "Time", "Nature", "Went first", "The plans pick", "Why", "Detail")
MOST_NAMED = 8
KEPT_SECONDS = 600
DAY = forms.DateInput({"type": "date"})


class Period(forms.Form):
    first = forms.DateField(label="From", widget=DAY)
    last = forms.DateField(label="Through", widget=DAY)

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and not date(1970, 1, 1) <= first <= last < date(9000, 1, 1):
            raise forms.ValidationError("Give a period from 1970 on, with its first day first.")


@console(Right.SUPERVISE)
def comparison(request: ConsoleRequest) -> HttpResponse:
    context: dict[str, Any] = {"title": "First-unit comparison", "parts": PARTS, "compares": True}
    if "Console-Seen" in request.headers:  # Only the banners are live.
        return page(request, TEMPLATE, {})
    latest = imported_calls().aggregate(at=Max("received_at"))["at"]
    if latest is None:
        return page(request, TEMPLATE, context)
    last = timezone.localdate(latest)
    usual = {"first": str(last - timedelta(days=USUAL_DAYS - 1)), "last": str(last)}
    form = context["form"] = Period(usual | {k: v for k, v in request.GET.dict().items() if v})
    if not form.is_valid():
        return page(request, TEMPLATE, context | {"errors": errors_of(form)}, status=400)
    first, last = form.cleaned_data["first"], form.cleaned_data["last"]
    try:
        require_condition_one("a comparison")
    except Conflict as refusal:
        return page(request, TEMPLATE, context | {"errors": [str(refusal)]}, status=409)
    result = _result(_midnight(first), _midnight(last + timedelta(days=1)))
    if file_format := request.GET.get("format"):
        through = timezone.localdate(result.stopped_at) if result.stopped_at else last
        rows = (_cells(request, miss) for miss in result.misses)
        return download(f"first unit {first} to {through}", HEADINGS, rows, file_format)
    context |= {
        "result": result,
        "share": result.judged and 100 * result.agreed / result.judged,
        "whys": Counter(miss.why for miss in result.misses).most_common(),
        "unjudged": [
            (cause, names.total(), [each for each in names.most_common(MOST_NAMED) if each[0]])
            for cause, names in result.unjudged.items()
        ],
        "misses": Paginator(result.misses, PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return page(request, TEMPLATE, context)


def _result(start: datetime, end: datetime) -> Result:
    """Kept until an edit or an import, so that turning its pages costs nothing."""
    inputs = (start, end, edition(), *imports_in_force().values_list("pk", flat=True))
    key = f"first-unit-{sha256(repr(inputs).encode()).hexdigest()}"
    return cast(Result, cache.get_or_set(key, lambda: compare(start, end), KEPT_SECONDS))


def _midnight(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


def _cells(request: ConsoleRequest, miss: Miss) -> tuple[object, ...]:
    at = miss.at.astimezone(request.clocks.zone(miss.jurisdiction_id))
    return miss.number, at, miss.nature, miss.went, miss.picked, str(miss.why), miss.detail

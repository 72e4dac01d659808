"""The page that runs a draft's preview, and shows what it found."""

from datetime import datetime
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.views.decorators.http import require_http_methods

from dispatch.drafts.models import Draft
from dispatch.region.models import User
from dispatch.region.permissions import may_edit
from dispatch.review.models.previews import PERIOD, Preview
from dispatch.review.preview.charts import charts
from dispatch.review.preview.running import request_preview
from dispatch.review.preview.setup import edited_since
from dispatch.rules.errors import Forbidden, Refused


@require_http_methods(["GET", "HEAD", "POST"])
def preview_page(request: HttpRequest, pk: int) -> HttpResponse:
    assert isinstance(request.user, User)
    draft = get_object_or_404(Draft, pk=pk)
    if request.method == "POST":
        try:
            request_preview(draft, request.user)
        except Forbidden as refusal:
            raise PermissionDenied(str(refusal)) from None
        except Refused as refusal:
            messages.error(request, str(refusal))
        return redirect("admin:review_preview", pk)

    preview = Preview.objects.filter(draft=draft).first()
    context = {"draft": draft, "preview": preview}
    if preview and preview.state == Preview.State.DONE:
        context |= _result(preview)
    if request.headers.get("HX-Request"):
        return TemplateResponse(request, "review/preview/status.html", context)
    page = {
        **admin.site.each_context(request),
        "title": f"Preview: {draft}",
        "days": PERIOD.days,
        "may_run": draft.is_pending and may_edit(request.user, draft),
    }
    return TemplateResponse(request, "review/preview/page.html", page | context)


def _result(preview: Preview) -> dict[str, Any]:
    found = preview.findings
    extra_runs = found["runs"]["draft"] - found["runs"]["today"]
    return {
        "edited_since": edited_since(preview.requested_at),
        "extra_runs": f"{extra_runs:+,}" if extra_runs else "±0",
        "charts": charts(found),
        "examples": [(each, datetime.fromisoformat(each["at"])) for each in found["examples"]],
    }

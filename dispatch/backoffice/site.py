from collections.abc import Callable
from datetime import tzinfo
from functools import partial, wraps
from typing import Any, cast

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.core.paginator import InvalidPage
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import SimpleTemplateResponse
from django.urls import URLPattern, URLResolver, path, reverse
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.module_loading import import_string
from unfold.sites import UnfoldAdminSite

from dispatch.audit.editing import Source, editing
from dispatch.backoffice.base import trail
from dispatch.backoffice.base.audit_page import audit_page, described, readable
from dispatch.backoffice.base.undoing import with_undo
from dispatch.backoffice.connections_page import connections_page
from dispatch.backoffice.previews import preview_page
from dispatch.backoffice.trackers import trackers_page
from dispatch.backoffice.web_push import web_push_page
from dispatch.consoles.readiness import steps_left
from dispatch.region.models import Jurisdiction, User
from dispatch.region.roles import Right
from dispatch.training.models import DemoMark

REASON_LENGTH = 500
RECENT_CHANGES = 8
View = Callable[..., HttpResponse]


def editor(request: HttpRequest) -> User:
    """The signed-in account. Admin views are never reached without one."""
    return cast(User, request.user)


def administers(request: HttpRequest) -> bool:
    return editor(request).may(Right.ADMINISTER)


def configures(request: HttpRequest) -> bool:
    return editor(request).may(Right.CONFIGURE)


def zone_of(user: User) -> tzinfo:
    roots = Jurisdiction.objects.filter(parent=None).order_by("retired", "id")
    home = user.jurisdiction or roots.first()
    return home.policy.tzinfo if home else timezone.get_default_timezone()


class ConfigurationSite(UnfoldAdminSite):  # type: ignore[misc]
    index_title = "Configuration"
    index_template = "admin/overview.html"

    def get_urls(self) -> list[URLPattern | URLResolver]:
        preview = path("previews/<int:pk>/", self.admin_view(preview_page), name="review_preview")
        audit = path("audit/", self.admin_view(partial(audit_page, site=self)), name="audit")
        assigning = self.admin_view(partial(trackers_page, site=self))
        trackers = path("trackers/", assigning, name="trackers")
        # By name, as workers load this site and must not load the importers with it.
        imports = import_string("dispatch.backoffice.exchange.urls.routes")(self)
        moving_in = import_string("dispatch.backoffice.moving_in.views.routes")(self.admin_view)
        connections = path("connections/", self.admin_view(connections_page), name="connections")
        push = path("web-push/", self.admin_view(web_push_page), name="web_push")
        own = [audit, connections, preview, *imports, *moving_in, trackers, push]
        return [*own, *super().get_urls()]

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        """With no colors, Unfold writes no style sheet into the page. Ours are in theme.css."""
        return {**super().each_context(request), "colors": None}

    def admin_view(self, view: View, cacheable: bool = False) -> View:
        """Every admin view runs in its user's time zone, and whatever it saves is attributed."""

        @wraps(view)
        def attributed(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            user = editor(request)
            reason = request.POST.get("reason", "").replace("\x00", "").strip()[:REASON_LENGTH]
            with editing(Source.ADMIN, user, reason), timezone.override(zone_of(user)):
                response = view(request, *args, **kwargs)
                if isinstance(response, SimpleTemplateResponse):
                    response.render()
                return response

        return cast(View, super().admin_view(attributed, cacheable))

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """There is one sign-in page, the site's."""
        if not request.user.is_authenticated:
            return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
        if not self.has_permission(request):
            raise PermissionDenied(f"Your role may not {Right.READ.value}.")
        return redirect("admin:index")

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        with editing(Source.ADMIN, editor(request), "Password changed"):
            return cast(HttpResponse, super().password_change(request, extra_context))

    def search(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        try:
            return cast(HttpResponse, super().search(request, extra_context))
        except InvalidPage:
            raise Http404 from None

    def index(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        recent = trail.records(trail.listing(readable(self, request), action="~")[:RECENT_CHANGES])
        entries = with_undo(self, request, described(self, recent))
        context = {"entries": entries, **(extra_context or {})}
        if administers(request):
            context |= {"demo": DemoMark.objects.exists(), "steps_left": steps_left()}
        return cast(HttpResponse, super().index(request, context))

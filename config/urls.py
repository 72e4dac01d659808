from django.conf import settings
from django.contrib import admin
from django.urls import include, path, re_path

from dispatch.backoffice.config import load_pages
from dispatch.connections.positions import osmand
from dispatch.runtime.views import Metrics, healthz, server_error
from dispatch.web.first_account import first_account
from dispatch.web.passwords import set_password
from dispatch.web.views import SignInView

load_pages()

urlpatterns = [
    re_path(r"^(?:api/v1/)?healthz/?$", healthz),
    re_path(r"^metrics/?$", Metrics.as_view(), name="metrics"),
    re_path(r"^osmand/?$", osmand.receive, name="osmand"),
    path("login/", SignInView.as_view(), name="login"),
    path("first-account/", first_account),
    # Below the sign-in page, whose cookie tells the throttle a known browser.
    path("login/password/", set_password, name="set-password"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("dispatch.api.urls")),
    # Before the consoles, which take any other last part of an incident's address for an action.
    path("", include("dispatch.review.urls")),
    path("", include("dispatch.consoles.urls")),
]

if settings.OIDC:
    urlpatterns.append(path("login/sso/", include("dispatch.web.sso.urls")))

handler500 = server_error

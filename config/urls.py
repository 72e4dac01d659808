from django.conf import settings
from django.contrib import admin
from django.urls import include, path, re_path

from dispatch.audit.admin_config import load_pages
from dispatch.runtime.views import Metrics, healthz, server_error
from dispatch.security.views import SignInView

load_pages()

urlpatterns = [
    re_path(r"^(?:api/v1/)?healthz/?$", healthz),
    re_path(r"^metrics/?$", Metrics.as_view(), name="metrics"),
    path("login/", SignInView.as_view(), name="login"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("dispatch.api.urls")),
    path("", include("dispatch.consoles.urls")),
]

if settings.OIDC:
    urlpatterns.append(path("login/sso/", include("dispatch.sso.urls")))

handler500 = server_error

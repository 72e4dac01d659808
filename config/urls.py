from django.contrib import admin
from django.urls import include, path, re_path

from dispatch.runtime.views import healthz

urlpatterns = [
    re_path(r"^(?:api/v1/)?healthz/?$", healthz),
    path("admin/", admin.site.urls),
    path("api/v1/", include("dispatch.api.urls")),
    path("", include("dispatch.consoles.urls")),
]

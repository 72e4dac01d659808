from django.conf import settings
from django.urls import path

from dispatch.web.sso import views

_provider = {"registration": settings.OIDC}

urlpatterns = [
    path("", views.start, _provider, name="sso-start"),
    path("return/", views.finish, _provider, name="sso-return"),
]

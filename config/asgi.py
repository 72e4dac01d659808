"""The web process."""

import os

import django
from django.conf import settings
from django.urls import reverse
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
# Each request has a thread of its own, so only a pool lets requests share connections.
os.environ.setdefault("ALARMROOM_DB_POOL_SIZE", "20")

django.setup(set_prefix=False)

from dispatch.logs.context import Process  # noqa: E402
from dispatch.logs.requests import LoggedRequests  # noqa: E402
from dispatch.runtime.standby import Standby  # noqa: E402
from dispatch.runtime.warming import settle  # noqa: E402
from dispatch.web.body_limit import BodyLimit  # noqa: E402
from dispatch.web.handler import Handler  # noqa: E402  (these need the apps loaded)


class LoggedHandler(LoggedRequests, Handler):
    pass


Process.name = "web"
application = ProxyHeadersMiddleware(BodyLimit(LoggedHandler()), settings.TRUSTED_PROXIES)

reverse("login")  # loads every view now, and not in the first request
settle()
Standby().start()

"""The web process."""

import os

from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
# Each request has a thread of its own, so only a pool lets requests share connections.
os.environ.setdefault("ALARMROOM_DB_POOL_SIZE", "20")

application = get_asgi_application()

from dispatch.runtime.standby import Standby  # noqa: E402  (it needs the apps loaded)

Standby().start()

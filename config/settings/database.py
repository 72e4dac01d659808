"""PostgreSQL: the server that DATABASE_URL names, or else the embedded one."""

import os

from dispatch.runtime.addresses import database_settings

_database = database_settings()
_database["CONN_HEALTH_CHECKS"] = True
_options = _database.setdefault("OPTIONS", {})
_options.setdefault("connect_timeout", 3)

if _pool_size := int(os.environ.get("ALARMROOM_DB_POOL_SIZE", "0")):
    # A short reconnect_timeout stops the pool backing off for minutes during an outage.
    _options["pool"] = {"min_size": 2, "max_size": _pool_size, "timeout": 3, "reconnect_timeout": 1}
    _options["pool"]["max_idle"] = 30  # Each connection costs PostgreSQL several megabytes.
else:
    _database["CONN_MAX_AGE"] = None

DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

"""The real settings, kept away from any real data and from Redis."""

import os
import secrets

for name in {*os.environ} - {"ALARMROOM_POSTGRES_BIN"}:
    if name.startswith("ALARMROOM_") or name in {"DATABASE_URL", "REDIS_URL"}:
        del os.environ[name]
os.environ["ALARMROOM_SECRET_KEY"] = secrets.token_urlsafe(50)
os.environ["ALARMROOM_HISTORY_KEY"] = secrets.token_urlsafe(50)
# Nothing listens there. conftest.py fills in the address of a throw-away server.
os.environ["ALARMROOM_DATA_DIR"] = "/nonexistent/alarmroom"

from config.settings import *  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tasks are queued and never run: a test calls the one that it is about.
CELERY_BROKER_URL = "memory://"
# Look static files up when asked, instead of listing them all for every test client.
WHITENOISE_AUTOREFRESH = True

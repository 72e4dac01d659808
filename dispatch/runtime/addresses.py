"""Where PostgreSQL and Redis are: named in the environment, or embedded in the data folder."""

import os
from typing import Any
from urllib.parse import quote, urlsplit

import dj_database_url

from dispatch.rules.errors import Refused
from dispatch.runtime.folder import DataFolder

DATABASE_NAME = "alarmroom"
DATABASE_USER = "alarmroom"
DATABASE_PORT = 5432  # only part of the socket's name: the embedded server opens no TCP port
REDIS_SOCKET = "redis.sock"


def database_is_embedded() -> bool:
    return not os.environ.get("DATABASE_URL")


def redis_is_embedded() -> bool:
    return not os.environ.get("REDIS_URL")


def database_settings() -> dict[str, Any]:
    if database_is_embedded():
        folder = DataFolder.from_environment()
        return {
            "ENGINE": "django.db.backends.postgresql",
            "HOST": str(folder.socket_path(folder.cluster)),
            "PORT": DATABASE_PORT,
            "NAME": DATABASE_NAME,
            "USER": DATABASE_USER,
        }
    # The refusal never repeats the URL, which may hold a password.
    refusal = Refused("DATABASE_URL must look like postgres://USER:PASSWORD@HOST:PORT/NAME.")
    try:
        database = dict(dj_database_url.parse(os.environ["DATABASE_URL"]))
    except ValueError:
        raise refusal from None
    if database["ENGINE"] != "django.db.backends.postgresql" or not database["NAME"]:
        raise refusal
    return database


def broker_url() -> str:
    if redis_is_embedded():
        folder = DataFolder.from_environment()
        return f"redis+socket://{quote(str(folder.socket_path(folder.run / REDIS_SOCKET)))}"
    url = os.environ["REDIS_URL"]
    scheme, _, address = url.partition("://")
    if scheme == "unix":  # redis-py's spelling of a socket, in Celery's
        return f"redis+socket://{address.replace('?db=', '?virtual_host=')}"
    try:
        usable = scheme in {"redis", "rediss", "redis+socket"} and urlsplit(url).port != 0
    except ValueError:
        usable = False
    if not usable:
        raise Refused("REDIS_URL must look like redis://HOST:PORT/0 or unix:///PATH.")
    return url

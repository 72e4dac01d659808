"""Machines that share a database must share their keys.

Each service names its connections after its keys, so a newcomer can see whether it fits in.
Nothing is stored: once every service has stopped, any keys will do.
"""

import hmac

from django.conf import settings
from django.db import connection

PREFIX = "alarmroom keys"


def connection_name() -> str:
    return f"{PREFIX} {_mark(settings.SECRET_KEY)} {_mark(settings.HISTORY_KEYS[0])}"


def disagreement() -> str:
    """Empty if any running service agrees with us, so that one stray cannot keep the rest down."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT DISTINCT application_name FROM pg_stat_activity"
            " WHERE datname = current_database() AND application_name LIKE %s",
            [f"{PREFIX} % %"],
        )
        differences = [_differences(*name.split()[-2:]) for (name,) in cursor.fetchall()]
    fewest: list[str] = min(differences, key=len, default=[])
    return " ".join(fewest)


def _differences(secret: str, sealing: str) -> list[str]:
    found = []
    if secret != _mark(settings.SECRET_KEY):
        found.append(
            "ALARMROOM_SECRET_KEY is not that of the services running on this database:"
            " people who move between them would be signed out."
        )
    if sealing not in map(_mark, settings.HISTORY_KEYS):
        found.append(
            "ALARMROOM_HISTORY_KEY lacks the key of the services running on this database:"
            " neither could check the history that the other writes."
        )
    return found


def _mark(key: str) -> str:
    return hmac.digest(key.encode(), b"peer", "sha256")[:4].hex()

"""What is logged, and in which format. docs/operator/monitoring.md describes the lines."""

import os

from dispatch.rules.errors import Refused


def _choice(variable: str, default: str, *others: str) -> str:
    given = os.environ.get(variable, "").strip() or default
    if given.lower() not in (default, *others):
        raise Refused(f'{variable} must be {", ".join(others)} or {default}, not "{given}".')
    return given.lower()


_format = _choice("ALARMROOM_LOG_FORMAT", "plain", "json")
_level = _choice("ALARMROOM_LOG_LEVEL", "warning", "debug", "info", "error").upper()

LOGGING_CONFIG = "dispatch.logs.setup.configure"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"()": "dispatch.logs.formats.Plain"},
        "json": {"()": "dispatch.logs.formats.Json"},
    },
    "filters": {
        "not_an_outage": {
            "()": "django.utils.log.CallbackFilter",
            "callback": lambda record: getattr(record, "status_code", None) != 503,
        },
        "brief_outages": {"()": "dispatch.web.outages.log_filter.BriefOutages"},
    },
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "formatter": _format,
            "level": _level,
            "filters": ["brief_outages"],
        },
    },
    # Below WARNING, libraries report every sweep, and some of them print secrets.
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "dispatch": {"level": _level},
        "django": {"level": "WARNING"},
        # A refused request is an answer to its sender, not a fault of the server,
        # and an outage is not news again each time that the health check is asked.
        "django.request": {"level": "ERROR", "filters": ["not_an_outage"]},
        # The pool reports every attempt during an outage; its callers report the outage.
        "psycopg.pool": {"level": "ERROR"},
        # Celery's pool reports a lost process here, and stops it reaching the root.
        "multiprocessing": {"level": "ERROR", "handlers": ["stderr"], "propagate": False},
    },
}

"""What is logged, and in which format."""

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {
        "not_an_outage": {
            "()": "django.utils.log.CallbackFilter",
            "callback": lambda record: getattr(record, "status_code", None) != 503,
        },
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        # A refused request is an answer to its sender, not a fault of the server,
        # and an outage is not news again each time that the health check is asked.
        "django.request": {"level": "ERROR", "filters": ["not_an_outage"]},
        # The pool reports every attempt during an outage; its callers report the outage.
        "psycopg.pool": {"level": "ERROR"},
    },
}

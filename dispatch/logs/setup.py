import logging
import logging.config
import sys
import threading
from typing import Any

log = logging.getLogger(__name__)


def configure(config: dict[str, Any]) -> None:
    """Django's LOGGING_CONFIG. With JSON, what Python itself would print is logged instead."""
    logging.config.dictConfig(config)
    if config["handlers"]["stderr"]["formatter"] == "json":
        logging.captureWarnings(True)
        sys.excepthook = lambda kind, error, traceback: _log_uncaught(error)
        threading.excepthook = lambda failure: _log_uncaught(failure.exc_value)


def _log_uncaught(error: BaseException | None) -> None:
    if not isinstance(error, SystemExit):
        log.critical("Uncaught error in %s", threading.current_thread().name, exc_info=error)

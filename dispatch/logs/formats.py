"""In both formats, nothing that a user typed can start a line."""

import json
import logging
import socket
from collections.abc import Iterator
from datetime import UTC, datetime

from dispatch.logs.context import Process, answering

# What a call may pass as `extra`. Nothing else is written, whatever a library attaches.
FIELDS = (
    *("request_id", "user", "incident"),
    *("method", "path", "status", "seconds", "client"),
    *("timer", "kind", "outcome", "late_seconds", "run_by"),
)
LONGEST_FIELD = 200


class Plain(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        message = _withholding_rows(record.getMessage(), record)
        about = "".join(f" {name}={json.dumps(value)}" for name, value in _fields(record).items())
        head = f"{self.formatTime(record)} {record.levelname} {record.name}: {message}{about}"
        indented = (f"    {line}" for line in _traceback(self, record).splitlines())
        return "\n".join(map(_printable, [head, *indented]))


class Json(logging.Formatter):
    host = socket.gethostname()

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": Process.name,
            "pid": record.process,
            "host": self.host,
            "message": _withholding_rows(record.getMessage(), record),
            **_fields(record),
        }
        if traceback := _traceback(self, record):
            line["traceback"] = traceback
        return json.dumps(line)


def _fields(record: logging.LogRecord) -> dict[str, object]:
    known: dict[str, object] = {}
    if now := answering.get():
        known = {"request_id": now.request_id, "user": now.username, "incident": now.incident}
    known |= {name: vars(record)[name] for name in FIELDS if name in vars(record)}
    return {
        name: value if isinstance(value, int | float) else str(value)[:LONGEST_FIELD]
        for name, value in known.items()
        if value not in (None, "")
    }


def _printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def _traceback(formatter: logging.Formatter, record: logging.LogRecord) -> str:
    if not record.exc_info:
        return ""
    return _withholding_rows(formatter.formatException(record.exc_info), record)


def _withholding_rows(text: str, record: logging.LogRecord) -> str:
    """PostgreSQL quotes a row that it refuses, callback number and all."""
    for error in _causes(record):
        report = getattr(error, "diag", None)
        if report and report.message_detail and report.sqlstate.startswith(("22", "23")):
            # Celery's message holds the error's repr.
            for quoted in (report.message_detail, repr(report.message_detail)[1:-1]):
                text = text.replace(quoted, "(withheld)")
    return text


def _causes(record: logging.LogRecord) -> Iterator[BaseException]:
    error, seen = record.exc_info[1] if record.exc_info else None, set()
    error = getattr(error, "exc", error)  # Celery wraps it
    while isinstance(error, BaseException) and id(error) not in seen:
        yield error
        seen.add(id(error))
        error = error.__cause__ or error.__context__

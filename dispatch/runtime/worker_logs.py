"""Celery's processes log as the others do."""

from typing import Any

from dispatch.logs.context import Process
from dispatch.runtime.workers import is_background


def leave_to_django(**_: Any) -> None:
    """While anything listens to `setup_logging`, Celery adds no handlers or formats of its own."""


def name_worker(instance: Any, **_: Any) -> None:
    Process.name = "background" if is_background(instance.app) else "worker"


def name_beat(**_: Any) -> None:
    Process.name = "beat"

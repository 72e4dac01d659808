"""Tells a block of code about the configuration rows that it writes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.dispatch import receiver
from simple_history.signals import post_create_historical_record

from dispatch.audit.changes import HistoryRow

Watcher = Callable[[Any, HistoryRow], None]
_watchers: ContextVar[tuple[Watcher, ...]] = ContextVar("watchers", default=())


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """It is called with each row that is saved or deleted, and that row's history record."""
    token = _watchers.set((*_watchers.get(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)


@receiver(post_create_historical_record)
def _heard(instance: Any, history_instance: HistoryRow, **kwargs: Any) -> None:
    for watcher in _watchers.get():
        watcher(instance, history_instance)

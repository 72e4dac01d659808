"""Each process keeps what it has read of the configuration, until anyone edits any of it.

A trigger on every edited table replaces the mark in `memo_edition`, in the editor's transaction.
So an edit by any route counts as soon as its rows are visible, and a rollback restores the mark.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connection

P = ParamSpec("P")
R = TypeVar("R")

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


def cached_until_edit(read: Callable[P, R]) -> Callable[P, R]:
    """For a function that reads only edited tables. Threads share its answer: never change it."""
    answers: dict[Any, tuple[str, R]] = {}

    @wraps(read)
    def recall(*args: P.args, **kwargs: P.kwargs) -> R:
        key, mark = (args, *kwargs.items()), edition()
        if (known := answers.get(key)) and known[0] == mark:
            return known[1]
        answer = read(*args, **kwargs)
        if _latest() == mark:
            answers[key] = mark, answer
        return answer

    return recall


@contextmanager
def one_edition() -> Iterator[None]:
    """Ask at most once whether there has been an edit. For a short step that makes none."""
    outer = _held.get()
    token = _held.set([] if outer is None else outer)
    try:
        yield
    finally:
        _held.reset(token)


def edition() -> str:
    """A mark that differs after any edit."""
    held = _held.get()
    if held is None:
        return _latest()
    if not held:
        held.append(_latest())
    return held[0]


def _latest() -> str:
    # Editors never wait for each other, so overlapping ones leave a mark each.
    with connection.cursor() as cursor:
        cursor.execute("SELECT mark FROM memo_edition")
        return " ".join(sorted(mark for (mark,) in cursor.fetchall()))

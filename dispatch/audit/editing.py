"""Who is editing configuration now. Tasks and commands have no request to say so."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models


class Source(models.TextChoices):
    ADMIN = "admin", "Admin"
    API = "api", "API"
    IMPORT = "import", "Import"
    COMMAND = "command", "Command line"


@dataclass(frozen=True)
class EditContext:
    source: Source
    user: AbstractBaseUser | None = None
    reason: str = ""
    # When each `part_of` was first written. A block shares these with the blocks inside it.
    times: dict[str, datetime] = field(default_factory=dict)


_current: ContextVar[EditContext | None] = ContextVar("edit", default=None)


def current_edit() -> EditContext:
    return _current.get() or EditContext(Source.COMMAND)


@contextmanager
def editing(
    source: Source, user: AbstractBaseUser | None = None, reason: str = ""
) -> Iterator[None]:
    """Attribute every configuration row saved or deleted inside the block."""
    token = _current.set(EditContext(source, user, reason, current_edit().times))
    try:
        yield
    finally:
        _current.reset(token)

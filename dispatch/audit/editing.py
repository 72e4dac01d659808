"""Who is editing configuration now. Tasks and commands have no request to say so."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models


class Source(models.TextChoices):
    ADMIN = "admin", "Admin"
    API = "api", "API"
    IMPORT = "import", "Import"
    COMMAND = "command", "Command line"


@dataclass(frozen=True)
class Edit:
    source: Source
    user: AbstractBaseUser | None = None
    reason: str = ""


_current: ContextVar[Edit | None] = ContextVar("edit", default=None)


def current_edit() -> Edit:
    return _current.get() or Edit(Source.COMMAND)


@contextmanager
def editing(
    source: Source, user: AbstractBaseUser | None = None, reason: str = ""
) -> Iterator[None]:
    """Attribute every configuration row saved or deleted inside the block."""
    token = _current.set(Edit(source, user, reason))
    try:
        yield
    finally:
        _current.reset(token)

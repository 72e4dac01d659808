"""Which process is writing, and which request it is answering."""

import sys
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from django.utils.functional import SimpleLazyObject

if TYPE_CHECKING:
    from django.http import HttpRequest


class Process:
    """A command goes by its own name. The web server, the workers and beat set theirs."""

    name = next((word for word in sys.argv[1:2] if word.isidentifier()), Path(sys.argv[0]).name)


@dataclass
class Answering:
    request: "HttpRequest"
    request_id: str
    changed_incident: str = ""

    @property
    def username(self) -> str:
        """Only if it was looked up already: a log line must not query a database that is down."""
        user = vars(self.request).get("user")
        if type(user) is SimpleLazyObject:
            user = vars(self.request).get("_cached_user")
        return getattr(user, "username", "")

    @property
    def incident(self) -> str:
        route = self.request.resolver_match
        return (route and route.kwargs.get("number")) or self.changed_incident


answering: ContextVar[Answering | None] = ContextVar("answering", default=None)


def note_incident(number: str) -> None:
    """For a request whose path names none, such as a new call or a CAD line. The first counts."""
    if (now := answering.get()) and not now.changed_incident:
        now.changed_incident = number

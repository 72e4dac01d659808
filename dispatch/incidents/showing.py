"""The one gate on callers' and patients' details. It notes whose it lets through."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from dispatch.region.actors import Actor
from dispatch.region.roles import Right


@dataclass(frozen=True, order=True)
class OfferedKey:
    """Of a phone system's call, which has details before it has an incident."""

    pk: int


# An incident's key, or an offered call's.
Shown = int | OfferedKey

_shown: ContextVar[set[Shown]] = ContextVar("shown")


def show_personal(reader: Actor, whose: Shown) -> bool:
    """Whether the reader may see them. Ask only when there are some, and then show them."""
    allowed = reader.may(Right.SEE_PERSONAL)
    if allowed:
        note_shown([whose])
    return allowed


def note_shown(whose: Iterable[Shown]) -> None:
    """For details that passed the gate earlier, and are shown again."""
    _shown.get(set()).update(whose)


@contextmanager
def noting_shown() -> Iterator[set[Shown]]:
    """Collects the keys of the incidents and calls whose details are shown, for the access log."""
    shown: set[Shown] = set()
    token = _shown.set(shown)
    try:
        yield shown
    finally:
        _shown.reset(token)

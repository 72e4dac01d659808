"""The one gate on callers' and patients' details. It notes whose it lets through."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from dispatch.region.actors import Actor
from dispatch.region.roles import Right

_shown: ContextVar[set[int]] = ContextVar("shown")


def show_personal(reader: Actor, incident_id: int) -> bool:
    """Whether the reader may see them. Ask only when there are some, and then show them."""
    allowed = reader.may(Right.SEE_PERSONAL)
    if allowed:
        note_shown([incident_id])
    return allowed


def note_shown(incident_ids: Iterable[int]) -> None:
    """For details that passed the gate earlier, and are shown again."""
    _shown.get(set()).update(incident_ids)


@contextmanager
def noting_shown() -> Iterator[set[int]]:
    """Collects the keys of the incidents whose details are shown, for the access log."""
    shown: set[int] = set()
    token = _shown.set(shown)
    try:
        yield shown
    finally:
        _shown.reset(token)

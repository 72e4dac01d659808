"""What one transaction has changed so far, noted as it is recorded, for `reconcile` to follow."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.record.chain.facts import Facts


class CrewNote(NamedTuple):
    incident: int
    what: str  # "sent", "left", "back", "merged", "hazard", or a column that changed
    run: int | None = None
    was: Any = None


@dataclass
class Changes:
    # By key, each incident that awaits reconciling: as it now stands, or None to read it again.
    unreconciled: dict[int, Incident | None] = field(default_factory=dict)
    # By key, whether all that was written on an incident only narrates.
    narrated: dict[int, bool] = field(default_factory=dict)
    availability: bool = False  # a unit was taken, freed or moved up
    # By key, the facts that no entry carries yet, and the incidents where any of them is news.
    unsealed: dict[int, Facts] = field(default_factory=dict)
    need_an_entry: set[int] = field(default_factory=set)
    for_crews: list[CrewNote] = field(default_factory=list)
    # The closed incidents with a new entry that may change what NERIS is told.
    reportable: set[int] = field(default_factory=set)

    def note(self, incident: Incident, entries: Sequence[Entry]) -> None:
        key = incident.pk
        # Where two copies were written through, neither need know the other's changes.
        same = self.unreconciled.get(key, incident) is incident
        self.unreconciled[key] = incident if same else None
        self.narrated[key] = self.narrated.get(key, True) and all(e.only_narrates for e in entries)
        if incident.is_closed and any(entry.kind in Entry.REPORTABLE for entry in entries):
            self.reportable.add(key)

    @property
    def may_concern_others(self) -> bool:
        """So does an action that wrote no history at all, such as a unit's position."""
        return self.availability or not (self.narrated and all(self.narrated.values()))


_changes: ContextVar[Changes] = ContextVar("changes")


def changes() -> Changes:
    return _changes.get(None) or Changes()


@contextmanager
def facts_rolled_back() -> Iterator[None]:
    """Goes with a savepoint: if the block fails, what it noted or sealed is as it was before."""
    noted = changes()
    before = deepcopy(noted.unsealed), set(noted.need_an_entry), list(noted.for_crews)
    try:
        yield
    except Exception:
        noted.unsealed, noted.need_an_entry, noted.for_crews = before
        raise


@contextmanager
def noting_changes() -> Iterator[Changes | None]:
    """Yields None inside another such block, which is left to follow them."""
    if outer := _changes.get(None):
        try:
            with facts_rolled_back():
                yield None
        finally:
            # The inner block has copies of its own, and may be rolled back alone.
            outer.unreconciled = dict.fromkeys(outer.unreconciled)
        return
    token = _changes.set(noted := Changes())
    try:
        yield noted
    finally:
        _changes.reset(token)

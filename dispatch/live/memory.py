"""What has been read for the open screens, kept until a change touches it.

A function marked `remembered` depends on every table that its queries read, and on whatever such
functions that it calls depend on. `changes_only_with` narrows that. Only a `Renderer` has a memory:
in a request, these functions simply run.

Screens share what is kept, so return lists and not querysets, and never alter what is returned.
"""

import math
import re
import time
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache, partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.db import connection

from dispatch.incidents.models import Incident
from dispatch.incidents.showing import Shown, note_shown, noting_shown
from dispatch.live.changes import REDRAW_ALL, RESYNC, Change
from dispatch.live.sign_ins import post_of
from dispatch.region.actors import Actor

P = ParamSpec("P")
T = TypeVar("T")

# A kind of notice, and whose it is: None for anyone's, or such as ("unit", 7).
Topic = tuple[str, Hashable]
_EVERYTHING: frozenset[Topic] = frozenset({(REDRAW_ALL, None), (RESYNC, None)})
_INCIDENTS = f"_{Incident._meta.db_table}"


def topics_of(change: Change) -> set[Topic]:
    whose = (None, ("incident", change.incident_id), ("unit", change.unit_id))
    return {(change.kind, each) for each in whose}


@dataclass
class Reading:
    """A value, what can change it, and the incidents whose personal details it shows."""

    value: Any = None
    topics: set[Topic] = field(default_factory=lambda: set(_EVERYTHING))
    shown: set[Shown] = field(default_factory=set)
    expires_at: float = math.inf
    # While it is being read: the notices of its own queries' tables, and whose of them matter.
    tables: set[str] = field(default_factory=set)
    whose: list[Hashable] = field(default_factory=lambda: [None])


class Memory:
    """For one thread at a time."""

    def __init__(self) -> None:
        self.readings: dict[Hashable, Reading] = {}
        self.screen: Hashable = None

    def forget(self, topics: set[Topic]) -> None:
        self.readings = {k: r for k, r in self.readings.items() if topics.isdisjoint(r.topics)}

    def draw(self, screen: Hashable, work: Callable[[], object]) -> Reading:
        self.screen = screen
        with _setting(_memory, self), connection.execute_wrapper(_note_tables):
            return _read(work)


_memory: ContextVar[Memory | None] = ContextVar("memory", default=None)
_reading: ContextVar[Reading] = ContextVar("reading")


def remembered(read: Callable[P, T]) -> Callable[P, T]:
    """Kept for each set of arguments. Actors with the same post count as one.

    An incident among them counts by its key, and a change to it is a change to the result.
    """

    @wraps(read)
    def recalled(*args: P.args, **kwargs: P.kwargs) -> T:
        def afresh() -> T:
            if reading := _reading.get(None):
                given = (each for each in (*args, *kwargs.values()) if isinstance(each, Incident))
                reading.topics.update((_INCIDENTS, ("incident", each.pk)) for each in given)
            return read(*args, **kwargs)

        return _recall((read, *_keys(args, kwargs)), afresh)

    return recalled


def remembered_by_incident(
    read: Callable[Concatenate[Collection[int], P], Mapping[int, T]],
) -> Callable[Concatenate[Collection[int], P], Mapping[int, T]]:
    """For a value for each of some incidents, which only that incident's own rows can change.

    Those that are not in memory are read together.
    """

    @wraps(read)
    def recalled(ids: Collection[int], /, *args: P.args, **kwargs: P.kwargs) -> Mapping[int, T]:
        if (memory := _memory.get()) is None:
            return read(ids, *args, **kwargs) if ids else {}
        readings, name = memory.readings, (read, *_keys(args, kwargs))
        if missing := [key for key in ids if (name, key) not in readings]:
            batch = _read(partial(read, missing, *args, **kwargs))
            kinds = {kind for kind, _whose in batch.topics - _EVERYTHING}
            for key, value in batch.value.items():
                topics = {*_EVERYTHING, *((kind, ("incident", key)) for kind in kinds)}
                readings[name, key] = Reading(value, topics, batch.shown & {key})
        return {key: _use(found) for key in ids if (found := readings.get((name, key)))}

    return recalled


def remembered_for_screen(name: str, draw: Callable[[], T], holds: Callable[[T], bool]) -> T:
    """Kept while it `holds`, and until the screen that is being drawn is `closed`."""
    if (memory := _memory.get()) is None:
        return draw()

    def its_own() -> T:
        _reading.get().topics.add(closed(memory.screen))
        return draw()

    return _recall((memory.screen, name), its_own, holds)


def closed(screen: Hashable) -> Topic:
    return "_closed", screen


def changes_only_with(
    *,
    incidents: Iterable[int] = (),
    units: Iterable[int] = (),
    notices: Iterable[str] = (),
    seconds: float = math.inf,
) -> None:
    """A promise about the caller's own queries: no other incident's or unit's rows matter.

    `notices` are other kinds of change that do, and `seconds` is for what nothing announces.
    """
    if reading := _reading.get(None):
        reading.whose = [*(("incident", key) for key in incidents), *(("unit", k) for k in units)]
        reading.topics.update((kind, None) for kind in notices)
        reading.expires_at = min(reading.expires_at, time.time() + seconds)


def _recall(key: Hashable, read: Callable[[], T], holds: Callable[[T], bool] | None = None) -> T:
    if (memory := _memory.get()) is None:
        return read()
    found = memory.readings.get(key)
    if not found or found.expires_at <= time.time() or (holds and not holds(found.value)):
        found = memory.readings[key] = _read(read)
    value: T = _use(found)
    return value


def _read(read: Callable[[], object]) -> Reading:
    reading = Reading()
    with _setting(_reading, reading), noting_shown() as reading.shown:
        reading.value = read()
    reading.topics.update((table, whose) for table in reading.tables for whose in reading.whose)
    return reading


def _use(reading: Reading) -> Any:
    user = _reading.get()
    user.topics |= reading.topics
    user.expires_at = min(user.expires_at, reading.expires_at)
    if reading.shown:
        note_shown(reading.shown)
    return reading.value


def _keys(args: Iterable[Any], kwargs: Mapping[str, Any]) -> Iterator[Hashable]:
    yield from kwargs
    for each in (*args, *kwargs.values()):
        yield post_of(each.user) if isinstance(each, Actor) and each.user else each


def _note_tables(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
    _reading.get().tables |= _tables_in(sql)
    return execute(sql, *rest)


@lru_cache(maxsize=256)
def _tables_in(sql: str) -> frozenset[str]:
    """As the kinds of their notices. A change of the configuration touches everything anyway."""
    return frozenset(f"_{name}" for name in re.findall(r'(?:FROM|JOIN) "?(incidents_\w+)', sql))


@contextmanager
def _setting(variable: ContextVar[Any], value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)

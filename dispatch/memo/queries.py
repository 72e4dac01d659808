"""Querysets for the hot paths. Django takes longer to write a query than PostgreSQL to run it.

    compiled(Timer).filter(incident=incident, kind__in=kinds).first()

This reads as a queryset does, but its SQL is written and planned once for each shape, and only the
values change. No rows are kept. A value cannot be an expression or another query.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, NamedTuple, Self, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.models import Model, Q, QuerySet
from django.db.models.sql import UpdateQuery

from dispatch.memo.slots import Slot, Statement

Row = TypeVar("Row")
ModelRow = TypeVar("ModelRow", bound=Model)


class Step(NamedTuple):
    method: str
    args: tuple[Any, ...] = ()
    kwargs: tuple[tuple[str, Any], ...] = ()


class Where(NamedTuple):
    """A `Q` without its values. A lookup's pair holds its value's position, or None for NULL."""

    connector: str
    negated: bool
    children: "tuple[Where | tuple[str, int | None], ...]"


@dataclass(frozen=True)
class Compiled(Generic[Row]):
    model: type[Model]
    steps: tuple[Step, ...] = ()
    values: tuple[Any, ...] = ()

    def filter(self, *conditions: Q, **lookups: Any) -> Self:
        values = list(self.values)
        step = Step("filter", (_without_values(Q(*conditions, **lookups), values),))
        return type(self)(self.model, (*self.steps, step), tuple(values))

    def exclude(self, **lookups: Any) -> Self:
        return self.filter(~Q(**lookups))

    def order_by(self, *names: str) -> Self:
        return self._then("order_by", *names)

    def select_related(self, *names: str) -> Self:
        return self._then("select_related", *names)

    def defer(self, *names: str) -> Self:
        return self._then("defer", *names)

    def select_for_update(self, **how: Any) -> Self:
        return self._then("select_for_update", **how)

    def values_list(self, *names: str, flat: bool = False) -> "Compiled[Any]":
        return self._then("values_list", *names, flat=flat)

    def limit(self, count: int) -> Self:
        return self._then("limit", count)

    def __iter__(self) -> Iterator[Row]:
        queryset, compiler, statement = _select(self.model, self.steps)
        with statement.run(self.values) as cursor:
            rows = cursor.fetchall()
        if not rows:
            return iter(())
        # Threads share the originals. Django builds the rows from these copies as from any query.
        queryset, compiler = queryset._chain(), copy(compiler)
        compiler.connection = connections[DEFAULT_DB_ALIAS]
        compiler.execute_sql = lambda *_args, **_kwargs: [rows]
        queryset.query.get_compiler = lambda *_args, **_kwargs: compiler
        return iter(queryset)

    def __bool__(self) -> bool:
        return self.exists()

    def first(self) -> Row | None:
        return next(iter(self._then("first")), None)

    def get(self) -> Row:
        [row] = self
        return row

    def exists(self) -> bool:
        return any(True for _ in self.order_by().values_list("pk").limit(1))

    def update(self, **changes: Any) -> int:
        """A foreign key takes a key, not a row."""
        statement = _update(self.model, self.steps, tuple(changes), len(self.values))
        field = self.model._meta.get_field
        new = (field(name).get_db_prep_save(value, connection) for name, value in changes.items())  # type: ignore[union-attr]
        with (
            transaction.mark_for_rollback_on_error(),
            statement.run((*self.values, *new)) as cursor,
        ):
            return int(cursor.rowcount)

    def _then(self, method: str, *args: Any, **kwargs: Any) -> Self:
        step = Step(method, args, tuple(kwargs.items()))
        return type(self)(self.model, (*self.steps, step), self.values)


def compiled(model: type[ModelRow]) -> Compiled[ModelRow]:
    return Compiled(model)


def _without_values(condition: Q, values: list[Any]) -> Where:
    children: list[Where | tuple[str, int | None]] = []
    for child in condition.children:
        if isinstance(child, Q):
            children.append(_without_values(child, values))
            continue
        lookup, value = child  # type: ignore[misc]
        if value is None:
            children.append((lookup, None))
        elif lookup.endswith("__in"):
            among = [_plain(each) for each in value]
            # PostgreSQL takes an array to hold ten, and would plan again each time for just one.
            one = len(among) == 1 and among != [None]
            children.append((lookup.removesuffix("in") + ("exact" if one else "any"), len(values)))
            values.append(among[0] if one else among)
        else:
            children.append((lookup, len(values)))
            values.append(_plain(value))
    return Where(condition.connector, condition.negated, tuple(children))


def _plain(value: Any) -> Any:
    return value.pk if isinstance(value, Model) else value


def _with_slots(part: Where | tuple[str, int | None]) -> Q:
    if isinstance(part, Where):
        return Q.create(list(map(_with_slots, part.children)), part.connector, part.negated)
    lookup, position = part
    return Q((lookup, None if position is None else Slot(position)))


def _queryset(model: type[Model], steps: tuple[Step, ...]) -> QuerySet[Any]:
    rows = model._default_manager.all()
    for method, args, kwargs in steps:
        match method:
            case "filter":
                rows = rows.filter(_with_slots(args[0]))
            case "limit":
                rows = rows[: args[0]]
            case "first":
                rows = (rows if rows.ordered else rows.order_by("pk"))[:1]
            case _:
                rows = getattr(rows, method)(*args, **dict(kwargs))
    for lookup in rows.query.where.leaves():
        if isinstance(slot := getattr(lookup, "rhs", None), Slot):
            slot.lookup = lookup
    return rows


@cache
def _select(model: type[Model], steps: tuple[Step, ...]) -> tuple[Any, Any, Statement]:
    queryset = _queryset(model, steps)
    compiler: Any = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
    statement = Statement(*compiler.as_sql())
    converters = compiler.get_converters([column for column, *_ in compiler.select])
    compiler.get_converters = lambda _columns: converters
    return queryset, compiler, statement


@cache
def _update(
    model: type[Model], steps: tuple[Step, ...], names: tuple[str, ...], start: int
) -> Statement:
    query: Any = _queryset(model, steps).order_by().query.chain(UpdateQuery)
    query.add_update_values({name: Slot(start + n) for n, name in enumerate(names)})
    return Statement(*query.get_compiler(DEFAULT_DB_ALIAS).as_sql())

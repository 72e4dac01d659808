"""Querysets for the hot paths. Django takes longer to write a query than PostgreSQL to run it.

    compiled(Timer).filter(incident=incident, kind__in=kinds).first()

This reads as a queryset does, but its SQL is written once for each shape, and only the values
change. No rows are kept. A value cannot be an expression or another query.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Generic, NamedTuple, Self, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.models import Expression, Field, ForeignObject, Lookup, Model, Q, QuerySet
from django.db.models.sql import UpdateQuery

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

    def select_for_update(self, **how: Any) -> Self:
        return self._then("select_for_update", **how)

    def values_list(self, *names: str, flat: bool = False) -> "Compiled[Any]":
        return self._then("values_list", *names, flat=flat)

    def limit(self, count: int) -> Self:
        return self._then("limit", count)

    def __iter__(self) -> Iterator[Row]:
        queryset, compiler, sql, params = _select(self.model, self.steps)
        # Threads share the originals. Django builds the rows from these copies as from any query.
        queryset, compiler = queryset._chain(), copy(compiler)
        compiler.connection = connections[DEFAULT_DB_ALIAS]
        compiler.as_sql = lambda: (sql, _filled(params, self.values))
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
        sql, params = _update(self.model, self.steps, tuple(changes), len(self.values))
        field = self.model._meta.get_field
        new = (field(name).get_db_prep_save(value, connection) for name, value in changes.items())  # type: ignore[union-attr]
        with transaction.mark_for_rollback_on_error(), connection.cursor() as cursor:
            cursor.execute(sql, _filled(params, (*self.values, *new)))
            return int(cursor.rowcount)

    def _then(self, method: str, *args: Any, **kwargs: Any) -> Self:
        step = Step(method, args, tuple(kwargs.items()))
        return type(self)(self.model, (*self.steps, step), self.values)


def compiled(model: type[ModelRow]) -> Compiled[ModelRow]:
    return Compiled(model)


class Slot(Expression):
    """Stands in the SQL's parameters for the value at a position."""

    def __init__(self, position: int) -> None:
        super().__init__(output_field=Field())
        self.position = position
        self.lookup: Lookup[Any] | None = None

    def filled(self, values: tuple[Any, ...]) -> Any:
        """The value, as the field that it is compared with would send it."""
        value = values[self.position]
        if self.lookup is None:
            return value
        prepare = partial(self.lookup.lhs.output_field.get_db_prep_value, connection=connection)
        return list(map(prepare, value)) if isinstance(self.lookup, AnyOf) else prepare(value)

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]


@Field.register_lookup
@ForeignObject.register_lookup
class AnyOf(Lookup[Any]):
    """`in`, with the same SQL however many values there are."""

    lookup_name = "any"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        array, more = self.process_rhs(compiler, connection)
        return f"{column} = ANY({array})", [*params, *more]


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
            children.append((lookup.removesuffix("in") + "any", len(values)))
            values.append([_plain(each) for each in value])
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


def _filled(params: tuple[Any, ...], values: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(each.filled(values) if isinstance(each, Slot) else each for each in params)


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
def _select(model: type[Model], steps: tuple[Step, ...]) -> tuple[Any, Any, str, tuple[Any, ...]]:
    queryset = _queryset(model, steps)
    compiler = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
    sql, params = compiler.as_sql()
    return queryset, compiler, sql, tuple(params)


@cache
def _update(
    model: type[Model], steps: tuple[Step, ...], names: tuple[str, ...], start: int
) -> tuple[str, tuple[Any, ...]]:
    query: Any = _queryset(model, steps).order_by().query.chain(UpdateQuery)
    query.add_update_values({name: Slot(start + n) for n, name in enumerate(names)})
    sql, params = query.get_compiler(DEFAULT_DB_ALIAS).as_sql()
    return sql, tuple(params)

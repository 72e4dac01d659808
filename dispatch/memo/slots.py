"""SQL that Django wrote with slots in place of values, and filling them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import cached_property, partial
from typing import Any

from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.db.models import BooleanField, Expression, Field, ForeignObject, Lookup
from psycopg.sql import quote

from dispatch.memo.statements import prepared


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

    @cached_property
    def decides_plan(self) -> bool:
        """A state or a flag: one of its values is in a million rows, and another in ten."""
        field = self.lookup.lhs.output_field if self.lookup is not None else self.output_field
        return bool(field.choices) or isinstance(field, BooleanField)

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


class Statement:
    """Values that decide the plan go into the text, so that each has a plan of its own."""

    def __init__(self, sql: str, slots: Sequence[Slot]) -> None:
        self._sql, self._slots = sql, slots
        self._texts: dict[str, str] = {}

    def run(self, values: tuple[Any, ...]) -> AbstractContextManager[CursorWrapper]:
        written = repr([values[slot.position] for slot in self._slots if slot.decides_plan])
        if written not in self._texts:
            self._texts[written] = self._text(values)
        bound = [slot.filled(values) for slot in self._slots if not slot.decides_plan]
        return prepared(self._texts[written], bound)

    def _text(self, values: tuple[Any, ...]) -> str:
        parts = (quote(slot.filled(values)) if slot.decides_plan else "\0" for slot in self._slots)
        return (self._sql % tuple(parts)).replace("%", "%%").replace("\0", "%s")

"""A model's field as a column: how a cell is read, and how a value is written."""

import math
import re
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models

from dispatch.audit.fields import CodeField, CodeListField
from dispatch.exchange.sheets import values
from dispatch.exchange.sheets.grid import tidy
from dispatch.exchange.sheets.values import Note
from dispatch.exchange.tables.catalog import Catalog, label
from dispatch.plans.fields import RequirementsField
from dispatch.region.models import Capability, Unit
from dispatch.rules.errors import NotUnderstood


class Column:
    """Text, and any field whose `to_python` reads what its `value_to_string` writes."""

    is_text = True  # Only text is escaped on export, so that a negative number stays a number.

    def __init__(self, field: "models.Field[Any, Any]", heading: str, is_key: bool = False) -> None:
        self.field, self.heading, self.is_key = field, heading, is_key

    @property
    def required(self) -> bool:
        return not self.field.blank and not self.field.has_default()

    def read(self, text: str, row: models.Model, catalog: Catalog, note: Note) -> Any:
        """The cell's value, checked as the admin would check it."""
        if not text:
            return self.blank()
        return self.field.clean(self.parse(text, catalog, note), row)

    def put(self, row: models.Model, value: Any) -> None:
        setattr(row, self.field.name, value)

    def blank(self) -> Any:
        if not self.field.blank and self.field.get_default() in self.field.empty_values:
            raise NotUnderstood("This cell may not be blank.")
        return self.field.get_default()

    def parse(self, text: str, catalog: Catalog, note: Note) -> Any:
        return text

    def write(self, row: models.Model, catalog: Catalog) -> str:
        value = self.field.value_from_object(row)
        return "" if value is None else tidy(self.field.value_to_string(row))


class Text(Column):
    """Free text, which a spreadsheet changes as it does codes: the radio code 10-4, say."""

    def read(self, text: str, row: models.Model, catalog: Catalog, note: Note) -> Any:
        if self.is_key:
            text = values.name(text, catalog.codes(self.field.model, self.field.name), note)
        else:
            text = values.restored(text, [self.write(row, catalog)], note)
        if longest := self.field.max_length:  # A TextField leaves this to its form.
            MaxLengthValidator(longest)(text)
        return super().read(text, row, catalog, note)


class Code(Column):
    def parse(self, text: str, catalog: Catalog, note: Note) -> str:
        return values.code(text, catalog.codes(self.field.model, self.field.name), note)


class Codes(Column):
    @property
    def required(self) -> bool:
        return not self.field.blank

    def parse(self, text: str, catalog: Catalog, note: Note) -> str:
        return " ".join(values.code(word, (), note) for word in re.findall(r"[^\s,;|]+", text))


class Requirements(Column):
    def read(self, text: str, row: models.Model, catalog: Catalog, note: Note) -> Any:
        try:
            return super().read(text, row, catalog, note)
        except ValidationError:
            catalog.excuse([Capability, Unit], re.findall(r"[\w-]+", text.upper()))
            raise

    def parse(self, text: str, catalog: Catalog, note: Note) -> str:
        values.latin(text, note)
        if alone := re.fullmatch(r"(-?)(\d+)(?:[.,]0)?", text):  # a call sign such as 85
            if alone[1]:
                note(f'"{text}" is read as ({alone[2]}), which a spreadsheet makes negative.')
            return f"({alone[2]})" if alone[1] else alone[2]
        return text


class Choice(Column):
    def parse(self, text: str, catalog: Catalog, note: Note) -> Any:
        typed = re.sub(r"[.,]0+\Z", "", text).casefold()
        for value, name in self.field.flatchoices:
            if typed in (str(value).casefold(), str(name).casefold()):
                return value
        allowed = ", ".join(str(value) for value, _ in self.field.flatchoices)
        raise NotUnderstood(f'"{text[:40]}" is not one of: {allowed}.')


class YesOrNo(Column):
    def parse(self, text: str, catalog: Catalog, note: Note) -> bool:
        return values.boolean(text)

    def write(self, row: models.Model, catalog: Catalog) -> str:
        return {True: "yes", False: "no", None: ""}[self.field.value_from_object(row)]


class WholeNumber(Column):
    is_text = False

    def parse(self, text: str, catalog: Catalog, note: Note) -> int:
        return values.whole_number(text)


class Number(Column):
    is_text = False

    def read(self, text: str, row: models.Model, catalog: Catalog, note: Note) -> Any:
        value, old = super().read(text, row, catalog, note), self.field.value_from_object(row)
        # A spreadsheet may save as few as ten digits. That is a centimeter, and no edit.
        is_rounded = isinstance(value, float) and old and math.isclose(value, old, rel_tol=1e-9)
        return old if is_rounded else value

    def parse(self, text: str, catalog: Catalog, note: Note) -> Decimal:
        return values.number(text).normalize()

    def write(self, row: models.Model, catalog: Catalog) -> str:
        value = self.field.value_from_object(row)
        return "" if value is None else f"{Decimal(str(value)).normalize():f}"


class Degrees(Number):
    HEMISPHERES = {"latitude": "NS", "longitude": "EW"}

    def parse(self, text: str, catalog: Catalog, note: Note) -> Decimal:
        value = values.degrees(text, self.HEMISPHERES[self.field.name])
        if abs(value) > 360:
            raise NotUnderstood(
                f"{text} is not in degrees. It looks projected (feet or meters), or has lost its "
                "decimal point. Export the coordinates as WGS 84 (EPSG:4326)."
            )
        if self.field.name == "latitude" and 90 < abs(value) <= 180:
            raise NotUnderstood(f"{text} is no latitude. Latitude and longitude look swapped.")
        return value


class Reference(Column):
    """Another table's row, by its code."""

    @property
    def target(self) -> Any:
        return self.field.related_model

    def read(self, text: str, row: models.Model, catalog: Catalog, note: Note) -> Any:
        if not text:
            return self.blank()
        found = catalog.find(self.target, text, note)
        if found.retired and found.pk != self.field.value_from_object(row) and not self.is_key:
            note(f"{label(found)} is retired.")
        return found

    def write(self, row: models.Model, catalog: Catalog) -> str:
        key = self.field.value_from_object(row)
        return "" if key is None else label(catalog.rows(self.target)[key])


_BY_FIELD: dict[type, type[Column]] = {
    models.ForeignKey: Reference,
    CodeField: Code,
    CodeListField: Codes,
    RequirementsField: Requirements,
    models.BooleanField: YesOrNo,
    models.IntegerField: WholeNumber,
    models.FloatField: Number,
    models.DecimalField: Number,
    models.CharField: Text,
    models.TextField: Text,
}


def column_type(field: "models.Field[Any, Any]") -> type[Column]:
    if field.choices:
        return Choice
    if field.name in Degrees.HEMISPHERES:
        return Degrees
    return next((column for kind, column in _BY_FIELD.items() if isinstance(field, kind)), Column)

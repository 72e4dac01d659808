"""The registry: every table that goes in and out as a spreadsheet, accounts and boundaries."""

from collections.abc import Mapping
from typing import Any

import django_filters as filters
from django import forms

from dispatch.api.config.forms import AccountForm, PlanForm, RowForm, form_field
from dispatch.api.config.serializers import (
    SECRETS,
    PlanSerializer,
    RecipientSerializer,
    RowSerializer,
)
from dispatch.api.filters import CodeFilter, YesOrNoFilter
from dispatch.audit.changes import edited_fields
from dispatch.exchange.tables import TABLES
from dispatch.exchange.tables.table import Table
from dispatch.plans.models import Plan
from dispatch.region.models import Boundary, Recipient, User

_FORMS: dict[type, type[RowForm]] = {Plan: PlanForm, User: AccountForm}
_SERIALIZERS: dict[type, type[RowSerializer]] = {
    Plan: PlanSerializer,
    Recipient: RecipientSerializer,
}


class Resource:
    """One table's form, serializer and filters, all derived from its model."""

    def __init__(self, table: Table) -> None:
        self.table, self.model = table, table.model
        # A link with no column is named in another's: a plan's zone group, in its `zone`.
        fields = edited_fields(table.model)
        self.names = [f.name for f in fields if not f.is_relation or f.name in table.columns]
        self.links = {name: c for name, c in table.columns.items() if c.field.is_relation}
        self.form = self._form()
        self.serializer = self._serializer()
        self.filters = self._filters()
        # Ignored in a body, so that a row can be sent back as it was read.
        self.read_only = set(self.serializer.Meta.fields) - set(self.form.base_fields)

    def given(self, body: Mapping[str, object]) -> dict[str, object]:
        """A null is how a blank is shown, so here it clears a field."""
        fields = self.form.base_fields
        return {
            name: "" if value is None else value
            for name, value in body.items()
            if name not in self.read_only
            and not (value is None and isinstance(fields.get(name), forms.BooleanField))
        }

    def _form(self) -> Any:
        base = _FORMS.get(self.model, RowForm)
        form: Any = forms.modelform_factory(
            self.model, base, self.names, formfield_callback=form_field
        )
        form.links = self.links
        return form

    def _serializer(self) -> Any:
        base = _SERIALIZERS.get(self.model, RowSerializer)
        shown = [name for name in self.names if name not in SECRETS]
        fields = ["id", *shown, *base._declared_fields]
        meta = type("Meta", (), {"model": self.model, "fields": fields})
        name = f"{self.model.__name__}ConfigSerializer"
        return type(name, (base,), {"Meta": meta, "links": self.links})

    def _filters(self) -> Any:
        """A list is searched by the table's key, by its related rows and by `retired`."""
        by_key = {name: filters.CharFilter(name, "iexact") for name in self.table.key}
        by_link = {name: CodeFilter(f"{name}__code") for name in self.links}
        declared = by_key | by_link | {"retired": YesOrNoFilter("retired")}
        return type(f"{self.model.__name__}Filters", (filters.FilterSet,), declared)


_NOT_SPREADSHEETS = (
    Table("accounts", User, key=("username",)),
    Table("boundaries", Boundary, key=("jurisdiction", "zone")),
)
RESOURCES = [Resource(table) for table in (*TABLES, *_NOT_SPREADSHEETS)]

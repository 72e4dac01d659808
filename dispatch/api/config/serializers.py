"""Rows and their history as JSON. A related row is shown by its code, and a secret never."""

from collections.abc import Mapping
from typing import Any

from django.db import models
from rest_framework import serializers
from rest_framework.serializers import CharField, IntegerField, SerializerMethodField

from dispatch.api.config.versions import version_of
from dispatch.audit.changes import AuditEntry, edited_fields
from dispatch.audit.models import AuditedModel
from dispatch.audit.secrets import SecretField
from dispatch.exchange.tables.catalog import Catalog, label
from dispatch.exchange.tables.columns import Column
from dispatch.plans.models import ResponseType
from dispatch.region.models import Jurisdiction, Recipient

SECRETS = {"webhook"}  # A password is not an edited field, and history keeps none.
HIDDEN = "(hidden)"


class LinkField(CharField):
    def __init__(self, column: Column, **options: Any) -> None:
        super().__init__(source="*", **options)
        self.column = column

    def to_representation(self, value: Any) -> Any:
        return self.column.write(value, self.context["catalog"]) or None


class MaskField(CharField):
    def __init__(self, secret: SecretField) -> None:
        super().__init__(allow_blank=secret.blank)
        self.secret = secret

    def to_representation(self, value: str) -> str:
        return self.secret.summarize(value)


class RowSerializer(serializers.ModelSerializer[Any]):
    links: Mapping[str, Column]

    version = SerializerMethodField()

    def get_version(self, row: AuditedModel) -> str:
        return version_of(row, self.context.get("in_force"))

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        if isinstance(model_field, SecretField):
            return MaskField, {"secret": model_field}
        if model_field.choices and isinstance(model_field, models.CharField):
            return CharField, {"allow_blank": model_field.blank}
        if isinstance(model_field, models.DecimalField):
            return serializers.FloatField, {"allow_null": model_field.null}
        return super().build_standard_field(field_name, model_field)

    def build_relational_field(self, field_name: str, relation_info: Any) -> Any:
        column = self.links[field_name]
        return LinkField, {"column": column, "allow_null": column.field.null}


class PlanSerializer(RowSerializer):
    requirements = CharField(source="response_type.requirements", allow_blank=True)


class RecipientSerializer(RowSerializer):
    has_webhook = SerializerMethodField()

    def get_has_webhook(self, recipient: Recipient) -> bool:
        return bool(recipient.webhook)


class ChangeSerializer(serializers.Serializer[AuditEntry]):
    at = serializers.DateTimeField(source="record.history_date")
    user = CharField(source="record.history_author")
    source = CharField(source="record.history_source")  # type: ignore[assignment]
    reason = CharField(source="record.history_change_reason", allow_null=True)
    action = SerializerMethodField()
    kind = CharField(source="opts.verbose_name")
    id = IntegerField(source="record.id")
    name = CharField(source="subject")
    changes = SerializerMethodField(help_text="Each changed field's `before` and `after`.")

    def get_action(self, entry: AuditEntry) -> str:
        return entry.action.lower()

    def get_changes(self, entry: AuditEntry) -> dict[str, dict[str, Any]]:
        changes = {}
        # A plan has no such field, but its entry says what a change of response type meant.
        if sent := next((d for d in entry.differences if d.label == "Requirements"), None):
            changes["requirements"] = {"before": sent.before, "after": sent.after}
        for field in edited_fields(entry.record.instance_type):
            before, after = (getattr(r, field.attname, None) for r in (entry.before, entry.after))
            if before != after:
                shown = {"before": self._shown(field, before), "after": self._shown(field, after)}
                changes[field.name] = shown
        return changes

    def _shown(self, field: "models.Field[Any, Any]", value: Any) -> Any:
        if value and field.name in SECRETS:
            return HIDDEN
        if value and hasattr(field, "summarize"):
            return field.summarize(value)
        return self._code(field.related_model, value) if value and field.is_relation else value

    def _code(self, model: Any, key: int) -> str:
        catalog: Catalog = self.context["catalog"]
        row = catalog.rows(model).get(key) or model.history.filter(id=key).first()
        if model is ResponseType:
            return f"{row.code}@{self._code(Jurisdiction, row.jurisdiction_id)}"
        return label(row)


class StaleSerializer(serializers.Serializer[Any]):
    detail = CharField()
    current = serializers.DictField(required=False, help_text="The row as it is now.")
    changes = ChangeSerializer(many=True, required=False, help_text="What the sender has missed.")

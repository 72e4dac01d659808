"""JSON into a row, through the model's own validation and the admin's guards."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.db import models

from dispatch.audit.changes import values_of
from dispatch.audit.editing import current_edit
from dispatch.audit.models import AuditedModel
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.columns import Column
from dispatch.plans.fields import RequirementsField
from dispatch.plans.own_type import check_unshared, own_response_type
from dispatch.rules.errors import NotUnderstood

REASON_LENGTH = 500


def form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    if field.is_relation:
        label = f"The code of the {field.related_model._meta.verbose_name}"  # type: ignore[union-attr]
        return forms.CharField(label=label, required=not field.blank, help_text=field.help_text)
    return field.formfield(**options)


class WriteForm(forms.Form):
    """What any write may say about itself. It is all that a deletion takes."""

    version = forms.CharField(
        required=False,
        help_text="The version that was read. If it is out of date, the answer is 409.",
    )
    reason = forms.CharField(
        required=False, max_length=REASON_LENGTH, help_text="Shown in the history."
    )


class RowForm(forms.ModelForm[Any]):
    """Changes the fields that are given. The rest keep their values, and are checked too."""

    links: Mapping[str, Column]  # How each related row is named, which is as in a spreadsheet.

    version, reason = WriteForm.base_fields["version"], WriteForm.base_fields["reason"]

    def __init__(self, instance: AuditedModel, given: Mapping[str, object]) -> None:
        super().__init__(instance=instance)
        self.on_file = values_of(type(instance), instance)
        if instance.pk:
            for name, field in self.fields.items():
                field.disabled = name not in given

    def clean(self) -> dict[str, Any]:
        super().clean()
        catalog = Catalog()
        for name in [name for name in self.links if name in self.cleaned_data]:
            with self.checking(name):
                self.cleaned_data[name] = self._linked(name, catalog)
                # At once, since a response type is looked up from its plan's jurisdiction.
                self.links[name].put(self.instance, self.cleaned_data[name])
                self.cleaned_data[name] = getattr(self.instance, name, None)
        return self.cleaned_data

    def _linked(self, name: str, catalog: Catalog) -> Any:
        if self.fields[name].disabled:
            return getattr(self.instance, name)
        if not (code := self.cleaned_data[name]):
            return None
        row = self.links[name].read(code, self.instance, catalog, lambda note: None)
        if row and row.retired and row.pk != self.on_file[name]:
            raise NotUnderstood(f"{row} is retired.")
        return row

    @contextmanager
    def checking(self, name: str) -> Iterator[None]:
        try:
            yield
        except NotUnderstood as refusal:
            self.add_error(name, ValidationError("%(cause)s", params={"cause": refusal}))

    def write(self) -> None:
        """Save the row, unless that would only add an empty entry to its history."""
        row = self.instance
        if row.pk is None or values_of(type(row), row) != self.on_file:
            row.save()


class PlanForm(RowForm):
    response_type = forms.CharField(
        max_length=130,
        required=False,
        help_text="The nearest of that code up the line of parents, or CODE@OWNER.",
    )
    requirements = forms.CharField(
        required=False, help_text="For this plan alone: it gets a response type of its own."
    )

    def __init__(self, instance: Any, given: Mapping[str, object]) -> None:
        super().__init__(instance, given)
        self.sent = instance.response_type.requirements if instance.pk else None
        self.own_requirements = ""

    def _linked(self, name: str, catalog: Catalog) -> Any:
        if name == "zone":
            kept = self.instance.area
            if self.fields[name].disabled or (kept and kept.code == self.cleaned_data[name]):
                return kept
        return super()._linked(name, catalog)

    def clean_requirements(self) -> str:
        field = RequirementsField(blank=True)
        return field.clean(self.cleaned_data["requirements"], self.instance)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.errors:
            return data
        # Django would skip them: they name the zone group, which here is no field of its own.
        self.instance.validate_constraints()
        picked, typed = data["response_type"], data["requirements"]
        if picked is None and not typed:
            self.add_error("response_type", "Give a response type, or requirements.")
        # A plan that is read, edited and sent back still holds the requirements that it had.
        elif picked is None or typed not in ("", self.sent, picked.requirements):
            if picked and picked.pk != self.on_file["response_type"]:
                message = f"These are not the requirements of {picked}. Give one or the other."
                raise ValidationError({"requirements": message})
            check_unshared(self.instance)
            self.own_requirements = typed
        return data

    def write(self) -> None:
        plan = self.instance
        if self.own_requirements:
            plan.response_type = own_response_type(
                plan.nature,
                plan.jurisdiction,
                plan.area,
                self.own_requirements,
                plan.mode,
                plan.schedule,
            )
        super().write()


class AccountForm(RowForm):
    password = forms.CharField(strip=False, help_text="Never shown.")

    def __init__(self, instance: Any, given: Mapping[str, object]) -> None:
        super().__init__(instance, given)
        self.fields["password"].required = instance.pk is None

    def _post_clean(self) -> None:
        # Only here does the instance hold the name that the password may not resemble.
        super()._post_clean()  # type: ignore[misc]
        if password := self.cleaned_data.get("password"):
            try:
                password_validation.validate_password(password, self.instance)
            except ValidationError as error:
                self.add_error("password", error)

    def write(self) -> None:
        if password := self.cleaned_data["password"]:
            self.instance.set_password(password)
            # The password stays out of the history, so the reason says what happened.
            reasons = filter(None, ["Password set", current_edit().reason])
            self.instance._change_reason = ". ".join(reasons)
            self.instance.save()
        else:
            super().write()

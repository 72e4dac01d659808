from copy import copy
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.core.exceptions import ValidationError
from django.db import IntegrityError, OperationalError, models, transaction
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminTextareaWidget, UnfoldAdminTextInputWidget

from dispatch.audit.changes import edited_fields
from dispatch.audit.fields import CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.audit.versions import locked
from dispatch.backoffice.base.drafting import DraftingAdmin
from dispatch.backoffice.base.forms import AuditedForm, ReasonActionForm
from dispatch.backoffice.base.history import HistoryAdmin, key_in
from dispatch.backoffice.exchange.lists import SpreadsheetAdmin
from dispatch.backoffice.site import editor
from dispatch.plans.usage import check_outcome, check_reach, uses
from dispatch.region.permissions import may_add, may_edit, may_view, require_edit
from dispatch.rules.errors import Refused

Section = tuple[str | None, dict[str, Any]]
Rows = models.QuerySet[Any]
RECORD_FIELDS = ("notes", "retired")


class AuditedAdmin(SpreadsheetAdmin, HistoryAdmin, DraftingAdmin):
    """A configuration table: row permissions, a reason, a stale-form guard, and retirement.

    Subclasses list their own fields and columns; notes, retirement and the reason are added here.
    """

    form = AuditedForm
    action_form = ReasonActionForm
    actions: tuple[Any, ...] = ("retire", "restore")
    change_form_before_template = "audit/form_top.html"
    delete_confirmation_template = "audit/delete.html"
    warn_unsaved_form = True
    list_fullwidth = True
    formfield_overrides: dict[type, dict[str, Any]] = {
        models.TextField: {"widget": UnfoldAdminTextareaWidget({"rows": 2})},
        CodeListField: {"widget": UnfoldAdminTextInputWidget},
    }

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may_view(editor(request), self.model)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return may_add(editor(request), self.model)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        user = editor(request)
        return may_edit(user, obj) if obj else may_add(user, self.model)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # One row at a time, so that each is checked for use.
        return obj is not None and self.has_change_permission(request, obj)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return [*super().get_list_display(request), "active"]

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [*super().get_list_filter(request), "retired"]

    @admin.display(boolean=True, ordering="retired")
    def active(self, row: AuditedModel) -> bool:
        return not row.retired

    def sections(self, row: Any, editable: bool) -> list[Section]:
        """The form's fieldsets, above the ones that every table has."""
        own = [f.name for f in edited_fields(self.model) if f.name not in RECORD_FIELDS]
        return list(self.fieldsets or [(None, {"fields": self.fields or own})])

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Section]:
        editable = obj is None or self.has_change_permission(request, obj)
        record = ("reason", *RECORD_FIELDS) if editable else RECORD_FIELDS
        return [*self.sections(obj, editable), ("For the record", {"fields": record})]

    def get_form(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, **kwargs)
        form.editor = editor(request)
        form.reverting = self.reverting(request, obj)
        form.table = self
        return form

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        row = super().get_object(request, object_id, from_field)
        writing = request.method == "POST" and transaction.get_connection().in_atomic_block
        try:
            return locked(row) if row and writing else row
        except self.model.DoesNotExist:
            return None

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except (IntegrityError, OperationalError):
            # Someone took the same code a moment ago. This time validation sees it, and says so.
            # Or the form and a draft each held a row that the other needed, and this one gave way.
            return super().changeform_view(request, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if not change or form.changes_row():
            obj.save()

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        return [str(row) for row in objs], {}, set(), [use for row in objs for use in uses(row)]

    def response_action(self, request: HttpRequest, queryset: Rows) -> Any:
        for ticked in request.POST.getlist(ACTION_CHECKBOX_NAME):
            key_in(ticked)  # Django would put it into a query unchecked.
        return super().response_action(request, queryset)

    @admin.action(description="Retire selected %(verbose_name_plural)s", permissions=["change"])
    def retire(self, request: HttpRequest, queryset: Rows) -> None:
        self._set_retired(request, queryset, retired=True)

    @admin.action(description="Restore selected %(verbose_name_plural)s", permissions=["change"])
    def restore(self, request: HttpRequest, queryset: Rows) -> None:
        self._set_retired(request, queryset, retired=False)

    def check_row(self, request: HttpRequest, row: Any) -> None:
        """Refuse a list action's change to one row, as its form would."""
        require_edit(editor(request), row)
        check_reach(editor(request), row)
        try:
            row.clean()
        except ValidationError as error:
            raise Refused(" ".join(error.messages)) from None

    @transaction.atomic
    def _set_retired(self, request: HttpRequest, selected: Rows, retired: bool) -> None:
        rows = self.model.objects.filter(pk__in=selected.values("pk"), retired=not retired)
        rows = list(rows.order_by("pk").select_for_update(no_key=True))
        on_file = {row: copy(row) for row in rows}
        try:
            with transaction.atomic():
                for row in rows:
                    row.retired = retired
                    self.check_row(request, row)
                    row.save()
                # Together: each of a pool's two channels could go, but not both.
                for row in rows:
                    check_outcome(row, on_file[row])
        except Refused as refusal:
            self.message_user(request, f"Nothing was changed. {row}: {refusal}", messages.ERROR)
            return
        noun = self.opts.verbose_name if len(rows) == 1 else self.opts.verbose_name_plural
        done = "Retired" if retired else "Restored"
        self.message_user(request, f"{done} {len(rows)} {noun}.", messages.SUCCESS)

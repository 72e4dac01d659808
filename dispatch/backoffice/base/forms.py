from typing import Any

from django import forms
from unfold.forms import ActionForm
from unfold.widgets import UnfoldAdminTextInputWidget

from dispatch.audit.changes import AuditEntry, Difference, HistoryRow, nameable, values_of
from dispatch.audit.models import AuditedModel
from dispatch.audit.versions import record_at
from dispatch.backoffice.base.opened import Opened
from dispatch.backoffice.site import REASON_LENGTH
from dispatch.drafts.models import Draft
from dispatch.plans.usage import check_edit
from dispatch.region.models import User
from dispatch.region.permissions import PLACING_FIELDS, may_edit
from dispatch.rules.errors import Refused

STALE = (
    "Nothing was saved: this changed after you opened it. The form now holds that change "
    "together with your typing. Check it, and save again."
)


class ReasonActionForm(ActionForm):  # type: ignore[misc]
    reason = forms.CharField(
        label="",
        required=False,
        max_length=REASON_LENGTH,
        widget=forms.TextInput(
            {"placeholder": "Reason (optional)", "aria-label": "Reason", "class": "action-reason"}
        ),
    )


class AuditedForm(forms.ModelForm[Any]):
    """Asks for a reason, keeps an editor to their own rows, and notices a competing edit."""

    data: Any  # a stale form rewrites its own copy

    # Set by the admin for each request.
    editor: User
    table: Any  # its admin
    reverting: HistoryRow | None = None
    draft: Draft | None = None
    refusal = ""

    version = forms.CharField(required=False, widget=forms.HiddenInput)
    opened = forms.CharField(required=False, widget=forms.HiddenInput)
    reason = forms.CharField(
        label="Reason for this change",
        required=False,
        max_length=REASON_LENGTH,
        widget=UnfoldAdminTextInputWidget,
        help_text="Optional. Shown in the history.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.model = type(self.instance)
        self.saved_values = values_of(self.model, self.instance)
        self.stale = False
        self.missed: list[AuditEntry] = []
        self.withdrawn: list[Difference] = []
        if self.instance.pk and (self.draft or self.data.get("opened")):
            self._guard_in_draft(self.guarded_rows())
        elif self.instance.pk:
            self._guard(self.guarded_rows())
        if self.reverting and not self.is_bound:
            self.initial.update(values_of(self.model, self.reverting))
            reverted = f"Reverted to version {self.reverting.version}"
            self.initial["reason"] = reverted if self.instance.pk else "Undid the deletion"
        for name, field in self.fields.items():
            if isinstance(field, forms.ModelChoiceField):
                self._offer(name, field)

    def guarded_rows(self) -> list[AuditedModel]:
        """The rows whose values the form shows, its own first. On a POST they must be locked."""
        return [self.instance]

    def changes_row(self) -> bool:
        return values_of(self.model, self.instance) != self.saved_values

    def clean(self) -> dict[str, Any]:
        super().clean()
        if self.refusal:
            self.add_error(None, f"Nothing was saved. {self.refusal}")
        elif self.stale:
            self.add_error(None, STALE)
        return self.cleaned_data

    def _post_clean(self) -> None:
        # Only here does the instance hold what was typed.
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            try:
                check_edit(self.editor, self.instance)
            except Refused as refusal:
                self.add_error(None, str(refusal))

    def _offer(self, name: str, field: "forms.ModelChoiceField[Any]") -> None:
        """Offer rows that are not retired, and no way out of the editor's jurisdiction."""
        assert field.queryset is not None
        rows = nameable(field.queryset.model)
        offered = [
            row.pk
            for row in rows.filter(retired=False)
            if name not in PLACING_FIELDS or may_edit(self.editor, row)
        ]
        field.queryset = rows.filter(pk__in=[*offered, self.saved_values.get(name)])
        blank = not (self.instance.pk or self.reverting)
        if len(offered) == 1 and name == "jurisdiction" and blank:
            needed = field.required or not self.editor.is_superuser
            self.initial[name] = offered[0] if needed else None

    def _guard(self, rows: list[AuditedModel]) -> None:
        current = self.initial["version"] = " ".join(str(row.version) for row in rows)
        posted = self.data.get("version", "")
        self.stale = self.is_bound and posted != current
        if not self.stale:
            return
        self.data = self.data.copy()
        self.data["version"] = current
        if seen := [int(word) for word in posted.split() if word.isdecimal() and len(word) < 10]:
            self.missed = self.table.describe(self.table.missed_since(self.instance, seen))
            if opened := record_at(self.instance, seen[0]):
                self._take_their_changes(values_of(self.model, opened))

    def _guard_in_draft(self, rows: list[AuditedModel]) -> None:
        current = self.initial["opened"] = str(Opened.now(rows))
        if not self.is_bound:
            return
        self.data = self.data.copy()
        if not (posted := self.data.get("opened")):
            self._guard(rows)  # It was opened outside the draft, which may already change it.
        elif (opened := Opened.read(posted, rows)) is None:
            self.stale = True
        elif not opened.still_shows(rows):
            self.stale = True
            borrowed = self.fields.keys() - self.saved_values.keys()
            self.missed, self.withdrawn = opened.missed(rows, borrowed)
            self._take_their_changes(values_of(self.model, opened.rows[0]))
        self.data["opened"] = current if self.draft else ""
        self.data["version"] = " ".join(str(row.version) for row in rows)

    def _take_their_changes(self, opened: dict[str, Any]) -> None:
        """Bring the fields that this editor left alone up to date, so saving again undoes none."""
        for name, then in opened.items():
            field, now = self.fields.get(name), self.saved_values[name]
            if field and now != then and not field.has_changed(then, self[name].data):
                self.data[name] = "" if now is None else str(field.prepare_value(now))

from typing import Any

from django import forms
from django.utils.html import format_html

from dispatch.audit.models import AuditedModel
from dispatch.audit.versions import locked
from dispatch.backoffice.base.forms import AuditedForm
from dispatch.backoffice.plans.plan_history import requirements_to_restore
from dispatch.backoffice.plans.requirements import RequirementsWidget, sharing
from dispatch.plans.models import Plan, ResponseType
from dispatch.plans.own_type import check_unshared
from dispatch.plans.vocabulary import Vocabulary
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.notation import canonical


class PlanForm(AuditedForm):
    """Pick a shared response type, or type over its requirements for this plan alone."""

    requirements = forms.CharField(
        required=False,
        widget=RequirementsWidget({"data-if-blank": "Sends what the response type sends."}),
        help_text=(
            "Type over these to change this plan only: it gets a response type of its own. "
            "Such as: 3 ENG, LAD, RES within 4 mi, (ALS)."
        ),
    )
    # What the page put in `requirements`, to tell that from what a person typed.
    prefilled = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.own_requirements: str | None = None
        picker: Any = self.fields.get("response_type")
        if picker is None:  # the form is read-only
            return
        picker.required = False
        for name in ("response_type", "als_response_type"):
            self.fields[name].label_from_instance = _with_name  # type: ignore[attr-defined]
        key = str(self["response_type"].value())
        picked = picker.queryset.filter(pk=key).first() if key.isdecimal() else None
        sends = self.initial["requirements"] = picked.requirements if picked else ""
        self.initial["prefilled"] = sends
        if picked and self.reverting and not self.is_bound:
            self.initial["requirements"] = requirements_to_restore(self.reverting, picked)
        if self.stale and not self._typed_over():
            self.data["requirements"] = self.data["prefilled"] = sends
        self["response_type"].help_text = format_html(
            '<a id="shared-type" class="text-link" href="{url}">{text}</a>',
            **(sharing(picked) if picked else {"url": "", "text": ""}),
        )

    def guarded_rows(self) -> list[AuditedModel]:
        shown = self.instance.response_type
        return [self.instance, locked(shown) if self.is_bound else shown]

    def clean_requirements(self) -> str:
        try:
            return canonical(Vocabulary.load().parse(self.cleaned_data["requirements"]))
        except NotUnderstood as refusal:
            raise forms.ValidationError("%(cause)s", params={"cause": refusal}) from None

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.errors:
            return data
        picked, typed = data["response_type"], data["requirements"]
        if typed and (picked is None or (self._typed_over() and typed != picked.requirements)):
            place = {
                name: data[name]
                for name in ("nature", "jurisdiction", "zone", "zone_group", "mode", "schedule")
            }
            check_unshared(Plan(pk=self.instance.pk, **place))
            self.own_requirements = typed
        elif picked is None:
            self.add_error("response_type", "Pick a response type, or type requirements below.")
        return data

    def _typed_over(self) -> bool:
        return bool(self.data.get("requirements", "").strip() != self.data.get("prefilled", ""))


def _with_name(response_type: ResponseType) -> str:
    return f"{response_type} {response_type.name}".strip()

from typing import Any

from django import forms
from django.utils.http import urlencode

from dispatch.plans import matrix
from dispatch.plans.models import Mode, Nature
from dispatch.region.models import Jurisdiction
from dispatch.rules.notation import normal_code


class MatrixFilter(forms.Form):
    """Which part of the matrix to show. A value that is not valid is named, and not applied."""

    q = forms.CharField(
        label="Search",
        required=False,
        max_length=200,
        widget=forms.SearchInput({"placeholder": "Nature, response type or unit"}),
    )
    category = forms.ChoiceField(required=False)
    jurisdiction = forms.ChoiceField(required=False)
    mode = forms.ModelChoiceField(
        Mode.objects.filter(retired=False),
        to_field_name="code",
        required=False,
        empty_label="Normal",
    )
    only = forms.ChoiceField(
        label="Natures",
        required=False,
        choices=[("", "All"), ("overridden", "With an override"), ("unplanned", "With no plan")],
    )
    cells = forms.ChoiceField(
        required=False, choices=[("", "Response types"), ("requirements", "Requirements")]
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data, label_suffix="")
        self.everywhere = matrix.columns()
        natures = Nature.objects.filter(retired=False).exclude(category="")
        categories = sorted(set(natures.values_list("category", flat=True)))
        self._offer("category", {name: name for name in categories})
        self._offer("jurisdiction", {row.code: row.name for row in self.everywhere})
        self.full_clean()
        self.chosen = {name: value for name, value in self.cleaned_data.items() if value}

    def _offer(self, name: str, choices: dict[str, str]) -> None:
        field: Any = self.fields[name]
        field.choices = [("", "All"), *choices.items()]

    def query(self, **more: Any) -> str:
        return urlencode({name: self.data[name] for name in self.chosen} | more)

    def columns(self) -> list[Jurisdiction]:
        """One jurisdiction is shown beside those that it inherits from."""
        for row in self.everywhere:
            if row.code == self.chosen.get("jurisdiction"):
                return [each for each in self.everywhere if each in row.lineage]
        return self.everywhere

    def keeps(self, row: matrix.Row) -> bool:
        only, category = self.chosen.get("only"), self.chosen.get("category")
        if category and row.nature.category != category:
            return False
        if only == "unplanned" and all(cell.plan for cell in row.cells):
            return False
        if only == "overridden" and not self._overridden(row):
            return False
        return "q" not in self.chosen or row.mentions(normal_code(self.chosen["q"]).split())

    def _overridden(self, row: matrix.Row) -> bool:
        if "mode" in self.chosen:
            return any(plan.mode_id for plan in row.plans)
        return any(
            plan.area or plan.schedule_id or plan.jurisdiction.parent_id for plan in row.plans
        )

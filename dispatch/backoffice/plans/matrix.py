"""The plan matrix page, and the way from a cell to its form and back."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.http import urlencode

from dispatch.backoffice.base.history import admin_url, key_in
from dispatch.backoffice.plans.matrix_filter import MatrixFilter
from dispatch.backoffice.plans.pages import page
from dispatch.backoffice.site import editor
from dispatch.plans import matrix
from dispatch.plans.checks import findings
from dispatch.plans.models import Mode, Plan
from dispatch.plans.modes import in_force
from dispatch.region.permissions import may_edit

# The admin carries a list's filters through saving and deleting, and then returns to that list.
# This one among them, holding a nature's key, sends it on to that row of the matrix.
RETURN_TO = "matrix_row"


def matrix_page(request: HttpRequest) -> HttpResponse:
    wanted, plans = MatrixFilter(request.GET), matrix.plans_by_nature()
    columns, mode, found = wanted.columns(), wanted.chosen.get("mode"), findings(plans)
    every_row = matrix.rows(columns, mode, plans)
    faults: dict[Any, str] = {}
    for finding in found:
        text = str(finding)
        for row in (finding.row, *finding.plans):
            faults.setdefault(row, text)
    cells = CellWriter(
        mode=mode,
        spelled_out="cells" in wanted.chosen,
        editable={row.pk for row in columns if may_edit(editor(request), row)},
        faults=faults,
        plans_url=admin_url(Plan, "changelist"),
    )
    modes_now = {switch.jurisdiction_id: switch.mode for switch in in_force()}
    return page(
        request,
        "matrix",
        "Plan matrix",
        is_fullwidth="1",
        filter=wanted,
        mode=mode,
        columns=[(column, modes_now.get(column.pk)) for column in columns],
        rows=[
            (row.nature, cells.of(row, wanted.query(**{RETURN_TO: row.nature.pk})))
            for row in filter(wanted.keeps, every_row)
        ],
        total=len(every_row),
        findings=len(found),
    )


def back_to_matrix(request: HttpRequest) -> HttpResponse:
    filters = request.GET.copy()
    row = key_in(filters.pop(RETURN_TO)[0])
    return redirect(f"{reverse('admin:plans_matrix')}?{filters.urlencode()}#nature-{row}")


@dataclass(frozen=True)
class CellWriter:
    """Writes the cells here, since a template is slow over thousands of them."""

    mode: Mode | None
    spelled_out: bool
    editable: set[int]  # jurisdiction keys
    faults: dict[Any, str]
    plans_url: str

    def of(self, row: matrix.Row, way_back: str) -> str:
        back = urlencode({"_changelist_filters": way_back})
        cells = ([self._plan(row, cell, back), self._zones(cell, back)] for cell in row.cells)
        return format_html_join("", "<td>{}{}</td>", cells)

    def _plan(self, row: matrix.Row, cell: matrix.Cell, back: str) -> str:
        plan, where, url = cell.plan, cell.jurisdiction.code, self._form_url(row, cell, back)
        if plan is None:
            return _link("unplanned", url, f"{row.nature.code} has no plan in {where}", "no plan")
        kind, source = "inherited", f"inherited from {plan.jurisdiction.code}"
        if cell.own:
            kind, source = "own", "own plan"
        elif self.mode and not plan.mode_id:
            kind, source = "normal", f"the normal plan of {plan.jurisdiction.code}"
        lines = [f"{row.nature.code} in {where}: {source}", _sends(plan)]
        if cell.als:
            lines.append(f"As ALS: {cell.als.requirements}")
        if fault := self.faults.get(plan):
            kind += " faulty" if cell.own else ""
            lines.append(fault)
        text = _sends(plan) if self.spelled_out else plan.response_type.code
        return _link(kind, url, "\n".join(lines), text)

    def _zones(self, cell: matrix.Cell, back: str) -> str:
        links = (
            _link(
                "zone faulty" if plan in self.faults else "zone",
                self._change_url(plan, back),
                f"{plan}\n{_sends(plan)}\n{self.faults.get(plan, '')}".strip(),
                f"{_case(plan)}: {_sends(plan)}" if self.spelled_out else _case(plan),
            )
            for plan in cell.zone_plans
        )
        return format_html_join("", "{}", ([link] for link in links))

    def _form_url(self, row: matrix.Row, cell: matrix.Cell, back: str) -> str:
        """The cell's own plan, or a new one like what it inherits; else that, to read."""
        if cell.jurisdiction.pk not in self.editable:
            return self._change_url(cell.plan, back) if cell.plan else ""
        if cell.slot:
            return self._change_url(cell.slot, back)
        start = f"nature={row.nature.pk}&jurisdiction={cell.jurisdiction.pk}"
        start += f"&mode={self.mode.pk}" if self.mode else ""
        start += f"&response_type={cell.plan.response_type_id}" if cell.plan else ""
        return f"{self.plans_url}add/?{start}&{back}"

    def _change_url(self, plan: Plan, back: str) -> str:
        return f"{self.plans_url}{plan.pk}/change/?{back}"


def _case(plan: Plan) -> str:
    return ", ".join(str(part) for part in (plan.area, plan.schedule) if part)


def _sends(plan: Plan) -> str:
    return plan.response_type.requirements or "No suggestion"


def _link(kind: str, url: str, title: str, text: str) -> str:
    if not url:
        return format_html('<span class="{}" title="{}">{}</span>', kind, title, text)
    return format_html('<a class="{}" href="{}" title="{}">{}</a>', kind, url, title, text)

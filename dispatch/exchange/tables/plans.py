"""Plans and response types. A plan names a response type, or gives requirements of its own."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, cast

from dispatch.exchange.sheets import values
from dispatch.exchange.sheets.values import Note
from dispatch.exchange.tables.catalog import Catalog
from dispatch.exchange.tables.columns import Column, Reference, Requirements
from dispatch.exchange.tables.staged import StagedRow
from dispatch.exchange.tables.table import Table
from dispatch.plans.models import Mode, Nature, Plan, ResponseType
from dispatch.plans.own_type import check_unshared, own_code, own_response_type
from dispatch.region.models import Jurisdiction, Schedule, Zone, ZoneGroup
from dispatch.rules.errors import NotUnderstood, Unknown
from dispatch.rules.notation import normal_code

_REQUIREMENTS = Requirements(ResponseType._meta.get_field("requirements"), "requirements")


class TypeReference(Reference):
    """`3-1` is the nearest such type up the plan's line of parents. `3-1@TMP` is Tempe's."""

    @property
    def required(self) -> bool:
        return False

    def read(self, text: str, row: Any, catalog: Catalog, note: Note) -> ResponseType | None:
        if not text:
            return None
        name, _, owner = (part.strip() for part in text.partition("@"))
        if owner:
            known = _types_in(catalog, [catalog.find(Jurisdiction, owner, note).pk])
        elif row.jurisdiction_id:
            known = _types_in(catalog, _lineage(catalog, row.jurisdiction_id))
        else:
            return None  # the jurisdiction's cell has been refused
        code = values.code(name, known, note)
        if code in known:
            return known[code]
        catalog.excuse([ResponseType], [code])
        if other := catalog.named(ResponseType).get(code):
            owner = catalog.rows(Jurisdiction)[other.jurisdiction_id].code
            raise NotUnderstood(f"Response type {code} is {owner}'s. Write {code}@{owner} for it.")
        raise Unknown("response type", code, known)

    def write(self, row: Any, catalog: Catalog) -> str:
        chosen = catalog.rows(ResponseType).get(self.field.value_from_object(row))
        if chosen is None:
            return ""
        if _types_in(catalog, _lineage(catalog, row.jurisdiction_id)).get(chosen.code) == chosen:
            return str(chosen.code)
        return f"{chosen.code}@{catalog.rows(Jurisdiction)[chosen.jurisdiction_id].code}"


class AreaReference(Reference):
    """A zone or a zone group. No code is both's."""

    def read(self, text: str, row: Any, catalog: Catalog, note: Note) -> Zone | ZoneGroup | None:
        if not text:
            return None
        groups = catalog.named(ZoneGroup)
        if group := groups.get(normal_code(text)):
            return cast(ZoneGroup, group)
        try:
            return cast(Zone, catalog.find(Zone, text, note))
        except Unknown as unknown:
            if not groups:
                catalog.excuse([ZoneGroup], [normal_code(text)])
                raise
            with suppress(Unknown):
                return cast(ZoneGroup, catalog.find(ZoneGroup, text, note))
            known = [*catalog.named(Zone), *groups]
            raise Unknown("zone or zone group", normal_code(text), known) from unknown

    def put(self, row: Any, value: Any) -> None:
        row.area = value

    def write(self, row: Any, catalog: Catalog) -> str:
        area = _area(row, catalog)
        return area.code if area else ""


def _area(plan: Plan, catalog: Catalog) -> Zone | ZoneGroup | None:
    if plan.zone_group_id:
        return cast(ZoneGroup, catalog.rows(ZoneGroup)[plan.zone_group_id])
    return catalog.rows(Zone)[plan.zone_id] if plan.zone_id else None


def _lineage(catalog: Catalog, jurisdiction_id: int) -> list[int]:
    chain, rows = [jurisdiction_id], catalog.rows(Jurisdiction)
    while (parent := rows[chain[-1]].parent_id) and parent not in chain:
        chain.append(parent)
    return chain


def _types_in(catalog: Catalog, lineage: list[int]) -> dict[str, ResponseType]:
    """By code. One in use beats a retired one, then the nearer beats the farther."""
    rows = [row for row in catalog.rows(ResponseType).values() if row.jurisdiction_id in lineage]
    rows.sort(key=lambda row: (row.retired, lineage.index(row.jurisdiction_id)), reverse=True)
    return {row.code: row for row in rows}


def _own_type(plan: Plan, catalog: Catalog) -> ResponseType | None:
    chosen: ResponseType = catalog.rows(ResponseType)[plan.response_type_id]
    code = own_code(
        catalog.rows(Nature)[plan.nature_id],
        catalog.rows(Jurisdiction)[plan.jurisdiction_id],
        _area(plan, catalog),
        catalog.rows(Mode)[plan.mode_id] if plan.mode_id else None,
        catalog.rows(Schedule)[plan.schedule_id] if plan.schedule_id else None,
    )
    is_own = (chosen.code, chosen.jurisdiction_id) == (code, plan.jurisdiction_id)
    return chosen if is_own and not chosen.retired else None


def _hold_own_type(plan: Plan, requirements: str, catalog: Catalog) -> None:
    """New requirements in one plan's row may not change what another plan sends."""
    code = own_code(plan.nature, plan.jurisdiction, plan.area, plan.mode, plan.schedule)
    key = code, plan.jurisdiction_id
    for own in catalog.rows(ResponseType).values():
        if (own.code, own.jurisdiction_id) == key and own.requirements != requirements:
            catalog.hold(own)
            check_unshared(plan)


def _implied_types(catalog: Catalog) -> set[int]:
    """Those that their plan's row describes in full. An export gives each fact in one file."""
    plans = catalog.rows(Plan).values()
    uses = Counter(key for p in plans for key in (p.response_type_id, p.als_response_type_id))
    return {
        own.pk
        for plan in plans
        if (own := _own_type(plan, catalog))
        and (uses[own.pk], own.notes) == (1, "")
        and own.name == catalog.rows(Nature)[plan.nature_id].description
    }


class ResponseTypeTable(Table):
    def exported(self, catalog: Catalog) -> dict[int, dict[str, str]]:
        implied, rows = _implied_types(catalog), catalog.rows(ResponseType)
        return {key: self.cells(row, catalog) for key, row in rows.items() if key not in implied}


class PlanTable(Table):
    @cached_property
    def columns(self) -> dict[str, Column]:
        columns: dict[str, Column] = {}
        for name, column in super().columns.items():
            names_a_type = column.field.related_model is ResponseType
            columns[name] = TypeReference(column.field, name) if names_a_type else column
            if name == "response_type":
                columns["requirements"] = _REQUIREMENTS
        columns["zone"] = AreaReference(columns["zone"].field, "zone", is_key=True)
        del columns["zone_group"]
        return columns

    def key_of(self, row: Any) -> tuple[Any, ...]:
        return (*super().key_of(row), row.zone_group_id)

    def missing(self, present: Sequence[str]) -> list[str]:
        has_either = "response_type" in present or "requirements" in present
        return super().missing(present) + ([] if has_either else ["response_type or requirements"])

    def cells(self, row: Any, catalog: Catalog) -> dict[str, str]:
        own = _own_type(row, catalog)
        cells = {
            column.heading: "" if column is _REQUIREMENTS else column.write(row, catalog)
            for column in self.columns.values()
        }
        return cells | {"response_type": "", "requirements": own.requirements} if own else cells

    def exported(self, catalog: Catalog) -> dict[int, dict[str, str]]:
        implied, rows = _implied_types(catalog), {}
        for plan in catalog.rows(Plan).values():
            cells = self.cells(plan, catalog)
            if plan.response_type_id not in implied:
                code = self.columns["response_type"].write(plan, catalog)
                cells.update(response_type=code, requirements="")
            rows[plan.pk] = cells
        return rows

    def fill(self, draft: StagedRow) -> None:
        either = ("response_type", "requirements")
        for name, column in self.columns.items():
            if name not in (*self.key, *either) and draft.differs(column.heading):
                draft.take(column)
        if any(map(draft.differs, either)):
            self._choose_type(draft)

    def _choose_type(self, draft: StagedRow) -> None:
        plan, named, requirements = draft.row, None, ""
        with draft.checking("response_type"):
            named = draft.read(self.columns["response_type"])
        with draft.checking("requirements"):
            requirements = draft.read(_REQUIREMENTS)
            if draft.refused:
                return
            if named is None:
                _hold_own_type(plan, requirements, draft.catalog)
                named = own_response_type(
                    plan.nature,
                    plan.jurisdiction,
                    plan.area,
                    requirements,
                    plan.mode,
                    plan.schedule,
                )
                draft.catalog.keep(named)
                if not requirements:
                    draft.noter("requirements")("Blank, so this plan suggests no units.")
            elif requirements and requirements != named.requirements:
                raise NotUnderstood(
                    f"These are not the requirements of {named.code}. "
                    "Fill in response_type or requirements, and leave the other blank."
                )
            plan.response_type = named

"""The region tables. Each comes after those that it names."""

from dispatch.exchange.sheets.reading import simplified
from dispatch.exchange.tables.plans import PlanTable, ResponseTypeTable
from dispatch.exchange.tables.region import (
    JurisdictionTable,
    LocatedTable,
    ScheduleTable,
    UnitTable,
    ZoneGroupTable,
    ZoneTable,
)
from dispatch.exchange.tables.table import Table
from dispatch.geo.models import StreetAlias
from dispatch.plans import models as plans
from dispatch.region import models as region
from dispatch.rules.errors import NotUnderstood

_LOCAL = ("code", "jurisdiction")

TABLES = (
    JurisdictionTable("jurisdictions", region.Jurisdiction),
    Table("capabilities", region.Capability, "capability"),
    Table("channels", region.Channel, "channel"),
    ZoneTable("zones", region.Zone, "zone"),
    ZoneGroupTable("zone_groups", region.ZoneGroup, "group"),
    ScheduleTable("schedules", region.Schedule, "schedule"),
    LocatedTable("stations", region.Station, "station"),
    UnitTable("units", region.Unit, "unit"),
    Table("staffing", region.Staffing, key=("unit", "schedule")),
    LocatedTable("places", region.Place, "place", key=("name",)),
    LocatedTable("hospitals", region.Hospital, "hospital"),
    Table("street_aliases", StreetAlias, key=("alias", "street", "city")),
    Table("premise_notes", region.PremiseNote, key=("address", "kind", "jurisdiction")),
    Table("coverage_minimums", region.CoverageMinimum, key=("jurisdiction", "capability")),
    Table("recipients", region.Recipient, "recipient", key=("name",)),
    Table("natures", plans.Nature, "nature"),
    Table("pagers", region.Pager, "pager", key=("name",)),
    ResponseTypeTable("response_types", plans.ResponseType, "response_type", key=_LOCAL),
    Table("modes", plans.Mode, "mode"),
    PlanTable("plans", plans.Plan, key=("nature", "jurisdiction", "zone", "mode", "schedule")),
    Table("greater_alarms", plans.GreaterAlarm, key=("alarm_type", "jurisdiction", "level")),
    Table("statuses", plans.IncidentStatus, "status", key=_LOCAL),
    Table("milestones", plans.Milestone, "milestone", key=_LOCAL),
    Table("checklists", plans.Checklist, "checklist"),
    Table("checklist_items", plans.ChecklistItem, key=("checklist", "code")),
    Table("radio_terms", plans.RadioTerm, key=("term", "kind", "jurisdiction")),
    Table("voice_scripts", plans.VoiceScript, key=("jurisdiction",)),
    Table("status_names", plans.StatusName, key=("jurisdiction", "status")),
    Table("neris_connections", region.NerisConnection, key=("jurisdiction",)),
    Table("neris_times", plans.NerisTime, key=("field", "jurisdiction")),
)


def find_table(kind: str) -> Table | None:
    return next((table for table in TABLES if simplified(table.kind) == simplified(kind)), None)


def table_of(model: type) -> Table | None:
    return next((table for table in TABLES if table.model is model), None)


def table_named(kind: str) -> Table:
    if table := find_table(kind):
        return table
    kinds = ", ".join(table.kind for table in TABLES)
    raise NotUnderstood(f'Unknown table "{kind[:40]}". The tables are: {kinds}.')

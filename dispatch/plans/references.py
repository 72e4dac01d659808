"""Every way in which one row refers to another by name, and what a retirement does to each.

A foreign key protects itself. A code that is held as text is protected only by being listed here.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from django.apps import apps
from django.db import models

from dispatch.audit.fields import CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.plans import models as plans
from dispatch.region import models as region
from dispatch.region.policy import Policy
from dispatch.rules import notation

Rows = models.QuerySet[Any]
_defaults_count = ContextVar("defaults_count", default=True)


@contextmanager
def defaults_aside() -> Iterator[None]:
    """For taking an import back: a policy's default, such as WF1A, was there before the row was."""
    token = _defaults_count.set(False)
    try:
        yield
    finally:
        _defaults_count.reset(token)


@dataclass(frozen=True)
class Reference:
    """A column, as "app.Model.field", whose text is the `key` of a row in one of the `targets`."""

    column: str
    targets: tuple[type[AuditedModel], ...]
    key: str = "code"
    only: Mapping[str, Any] = field(default_factory=dict)
    in_notation: bool = False
    # Whether the row that is named may retire, and is then simply passed over.
    may_retire: bool = False

    def rows(self, name: str) -> Rows:
        """Those that hold this name."""
        table, _, column = self.column.rpartition(".")
        model = apps.get_model(table)
        rows: Rows = model._default_manager.filter(**self.only)
        if self.in_notation:
            likely = rows.filter(**{f"{column}__contains": name}).values_list("pk", column)
            keys = [key for key, text in likely if name in notation.names_in(notation.read(text))]
            return rows.filter(pk__in=keys)
        if isinstance(model._meta.get_field(column), CodeListField):
            named = models.Q(**{f"{column}__contains": [name]})
        else:
            named = models.Q(**{f"{column}__iexact": name})
        if self.is_policy:
            named |= models.Q(pk__in=_inheriting(column, name))
        return rows.filter(named)

    @property
    def is_policy(self) -> bool:
        table, _, column = self.column.rpartition(".")
        return table == "region.Jurisdiction" and column in Policy.__dataclass_fields__


def _inheriting(column: str, name: str) -> list[int]:
    """The jurisdictions in use that have this name from a parent, or by default."""

    def names(value: str | Collection[str]) -> Collection[str]:
        return [value] if isinstance(value, str) else value

    in_use = [row for row in region.Jurisdiction.linked() if not row.retired]
    if not _defaults_count.get():
        in_use = [row for row in in_use if any(getattr(each, column) for each in row.lineage)]
    return [row.pk for row in in_use if name in names(getattr(row.policy, column))]


_FLEET = (region.Capability, region.Unit)
_OPEN = {"incident__state__in": ("pending", "active")}
_TERMS = (plans.Nature, plans.IncidentStatus)
_ITEM = "plans.ChecklistItem.argument"

REFERENCES = (
    # A channel may retire while its pool has another: see `inherited`.
    Reference("region.Jurisdiction.tactical_channels", (region.Channel,), may_retire=True),
    Reference("region.Jurisdiction.working_first_alarm", (plans.ResponseType,)),
    Reference("region.Jurisdiction.company_types", (region.Capability,)),
    Reference("region.Jurisdiction.coverage_type", (region.Capability,)),
    Reference("region.Zone.enhanced_aid", (region.Jurisdiction,)),
    Reference("region.Zone.one_way_aid", (region.Jurisdiction,)),
    Reference("region.Zone.border_of", (region.Jurisdiction,)),
    Reference("region.Zone.reaches", (region.Jurisdiction,), may_retire=True),
    Reference("region.ZoneGroup.zones", (region.Zone,), may_retire=True),
    Reference("region.Zone.station_order", (region.Station,), may_retire=True),
    Reference("region.Station.battalion", (region.Unit,), may_retire=True),
    Reference("region.Unit.capabilities", (region.Capability,)),
    Reference("region.Recipient.battalion", (region.Station,), key="battalion"),
    Reference("region.Pager.units", (region.Unit,), may_retire=True),
    Reference("region.Pager.stations", (region.Station,), may_retire=True),
    Reference("region.Pager.natures", (plans.Nature,), may_retire=True),
    Reference("region.PremiseNote.address", (region.Place,), key="name"),
    Reference("plans.ResponseType.requirements", _FLEET, in_notation=True),
    Reference("plans.GreaterAlarm.requirements", _FLEET, in_notation=True),
    Reference("plans.Checklist.status", (plans.IncidentStatus,)),
    Reference(_ITEM, _FLEET, only={"action": "special_call"}, in_notation=True),
    Reference(_ITEM, (plans.ResponseType, plans.Nature), only={"action": "balance"}),
    Reference(_ITEM, (plans.IncidentStatus,), only={"action": "status"}),
    Reference("plans.IncidentStatus.usual_for", _TERMS, may_retire=True),
    Reference("plans.Milestone.usual_for", _TERMS, may_retire=True),
    Reference("plans.NerisTime.sources", (plans.Milestone,)),
    # An open incident goes on by the names that it began with.
    Reference(
        "incidents.Request.requirements",
        _FLEET,
        only={**_OPEN, "ended": False},
        in_notation=True,
        may_retire=True,
    ),
    Reference(
        "incidents.Request.response_type",
        (plans.ResponseType,),
        only={**_OPEN, "ended": False},
        may_retire=True,
    ),
    *(
        Reference("incidents.Entry.code", (target,), only={**_OPEN, "kind": kind}, may_retire=True)
        for kind, target in (
            ("status", plans.IncidentStatus),
            ("milestone", plans.Milestone),
            ("checklist", plans.ChecklistItem),
        )
    ),
)

# Columns of codes that name no row: words to look for, and labels that rows merely share.
PLAIN_WORDS = (
    "region.Jurisdiction.aid_group",
    "region.Jurisdiction.routine_reasons",
    "region.Jurisdiction.ems_words",
    "region.Unit.crew",
    "region.Hospital.capabilities",
    "plans.GreaterAlarm.alarm_type",
    "plans.Checklist.nature_words",
)

# Foreign keys that let the row at their far end retire: what holds them goes out of use with it,
# or works on without it. Any other that a row in use holds refuses the retirement.
RETIREMENT_CARRIES = (
    *("region.Boundary.jurisdiction", "region.Boundary.zone", "region.Place.zone"),
    *("region.Unit.station", "region.Staffing.unit", "region.User.unit", "region.User.station"),
    *("plans.Plan.nature", "plans.Plan.zone", "plans.Plan.zone_group", "plans.Plan.mode"),
    "plans.ChecklistItem.checklist",
    *(
        f"{table}.jurisdiction"
        for table in (
            *("region.Channel", "region.CoverageMinimum", "region.Hospital", "region.PremiseNote"),
            *("region.Pager", "region.Recipient", "region.User", "region.ZoneGroup"),
            *("region.NerisConnection", "plans.Checklist", "plans.GreaterAlarm"),
            *("plans.IncidentStatus", "plans.Milestone", "plans.NerisTime", "plans.Plan"),
            *("plans.RadioTerm", "plans.ResponseType", "plans.StatusName", "plans.VoiceScript"),
        )
    ),
)

"""What each role may do. Everything that checks a permission asks this table."""

from enum import Enum

from django.db import models


class Role(models.TextChoices):
    ADMIN = "admin", "Administrator"
    PLANNER = "planner", "Planner"
    DISPATCHER = "dispatcher", "Dispatcher"
    TRO = "tro", "Tactical radio operator"
    SUPERVISOR = "supervisor", "Supervisor"
    UNIT = "unit", "Unit terminal"
    STATION = "station", "Station terminal"
    VIEWER = "viewer", "Viewer"


class Right(Enum):
    """Each value completes the sentence "Your role may not …"."""

    READ = "read the plans, boards and histories"
    SEE_PERSONAL = "see callers' and patients' details"
    WORK = "enter or work incidents"
    SUPERVISE = "do what is reserved for a supervisor"
    CONFIGURE = "edit the configuration"
    ADMINISTER = "manage accounts or the whole region's configuration"


_FLOOR = frozenset({Right.READ, Right.SEE_PERSONAL, Right.WORK})

RIGHTS: dict[str, frozenset[Right]] = {
    Role.ADMIN: frozenset(Right),
    Role.PLANNER: frozenset({Right.READ, Right.CONFIGURE}),
    Role.DISPATCHER: _FLOOR,
    Role.TRO: _FLOOR,
    Role.SUPERVISOR: _FLOOR | {Right.SUPERVISE},
    # Terminals act for their own units, and see only those units' incidents.
    Role.UNIT: frozenset({Right.SEE_PERSONAL}),
    Role.STATION: frozenset({Right.SEE_PERSONAL}),
    Role.VIEWER: frozenset({Right.READ}),
}

# The field of an account that each of these roles is tied to.
SCOPES: dict[str, str] = {Role.PLANNER: "jurisdiction", Role.UNIT: "unit", Role.STATION: "station"}

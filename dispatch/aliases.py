"""The import paths of release 0.1.0, for programs that were written against it.

An old module is a view of those that now hold its contents, which load when it is first used.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each of these is in `dispatch.incidents`.
_INCIDENTS = {
    "actions.alerts": "actions.center.alerts",
    "actions.aoi": "actions.units.responding",
    "actions.channels": "actions.scene.radio",
    "actions.checklists": "actions.scene.checklists",
    "actions.closing": "actions.calls.closing",
    "actions.closures": "actions.center.closures steps.roads",
    "actions.command": "actions.scene.commanding",
    "actions.corrections": "actions.scene.corrections",
    "actions.declaring": "actions.center.declaring",
    "actions.dispatching": "actions.sending.dispatching",
    "actions.elapsed": "actions.scene.radio",
    "actions.emergencies": "actions.units.emergencies",
    "actions.joining": "actions.sending.joining",
    "actions.later_calls": "actions.calls.later_calls actions.calls.merging",
    "actions.locking": "steps.locking reconcile.decorator",
    "actions.milestones": "actions.scene.milestones",
    "actions.modes": "actions.center.modes",
    "actions.move_ups": "actions.units.move_ups",
    "actions.notifying": "actions.scene.notifications steps.notifying",
    "actions.prompts": "actions.scene.radio",
    "actions.receipts": "actions.units.terminals",
    "actions.records": "record.entries record.alerts record.unit_log",
    "actions.releasing": "actions.sending.releasing",
    "actions.reports": "actions.scene.reports",
    "actions.sectors": "actions.scene.sectors",
    "actions.staging": "actions.scene.staging",
    "actions.supplementing": "actions.sending.supplementing",
    "actions.unit_statuses": "actions.units.unit_statuses",
    "actions.voicing": "actions.sending.announcing",
    "access": "record.access",
    "chain": "record.chain",
    "chain.seals": "record.chain.seals",
    "due": "reconcile.due",
    "fleet": "recommend.fleet",
    "heartbeat": "reconcile.heartbeat",
    "proposals": "recommend.proposals recommend.reservations",
}
MOVED = {
    **{
        f"dispatch.incidents.{old}": [f"dispatch.incidents.{each}" for each in new.split()]
        for old, new in _INCIDENTS.items()
    },
    **{
        f"dispatch.review.neris.{name}": [f"dispatch.connections.neris.{name}"]
        for name in ("location", "mapping", "order", "payloads", "times")
    },
    "dispatch.incidents.delivery": [],
    "dispatch.incidents.delivery.message": ["dispatch.connections.message"],
    "dispatch.incidents.delivery.outbox": ["dispatch.connections.outbox"],
    "dispatch.incidents.delivery.transports": [
        f"dispatch.connections.transports.{each}" for each in ("notices", "network")
    ],
    "dispatch.security": [],
    "dispatch.security.models": ["dispatch.web.models"],
    "dispatch.memo": [],
    "dispatch.memo.queries": [__name__],
}


def compiled(model: Any) -> Any:
    return model._default_manager.all()


class _Importer:
    """Python asks it last, about a module that no file holds."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        def find(name: str) -> Any:
            for home in map(import_module, MOVED[module.__name__]):
                if hasattr(home, name) and not name.startswith("__"):
                    return getattr(home, name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = find


def install() -> None:
    sys.meta_path.append(_Importer())

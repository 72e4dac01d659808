"""What can be imported. Importers are named by path, as some need large libraries."""

from dataclasses import dataclass

from dispatch.exchange.sheets.reading import simplified
from dispatch.exchange.tables import TABLES
from dispatch.rules.errors import NotUnderstood


@dataclass(frozen=True)
class Kind:
    name: str
    importer: str  # takes a `Job` and returns a `Report`
    # Takes the `Import`, for rows that keep no history. Raises `StillNeeded`.
    undoer: str = ""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    @property
    def draftable(self) -> bool:
        """A draft is made of history."""
        return not self.undoer


KINDS = (
    *(Kind(table.kind, "dispatch.exchange.folders.load") for table in TABLES),
    Kind("boundaries", "dispatch.exchange.boundaries.load"),
    Kind("addresses", "dispatch.exchange.addresses.load", "dispatch.exchange.addresses.undo"),
    Kind("centerlines", "dispatch.exchange.centerlines.load", "dispatch.exchange.centerlines.undo"),
    Kind("roads", "dispatch.exchange.roads.load", "dispatch.exchange.roads.undo"),
    Kind("accounts", "dispatch.exchange.accounts.load", "dispatch.exchange.accounts.undo"),
    Kind("calls", "dispatch.exchange.calls.load", "dispatch.exchange.calls.undo"),
)
# A folder of tables, which `import_region` takes.
REGION = "region"


def find_kind(name: str) -> Kind | None:
    return next((kind for kind in KINDS if simplified(kind.name) == simplified(name)), None)


def kind_named(name: str) -> Kind:
    if kind := find_kind(name):
        return kind
    names = ", ".join(kind.name for kind in KINDS)
    raise NotUnderstood(f'Unknown table "{name[:40]}". The tables are: {names}.')

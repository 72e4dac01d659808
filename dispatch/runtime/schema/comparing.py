"""How a database's migrations compare with this release's."""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader


class Schema:
    """The database's, as it is now. A migration is named `app.0001_name`."""

    def __init__(self) -> None:
        executor = MigrationExecutor(connection)
        plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
        self.applied = _names(executor.loader.applied_migrations)
        self.pending = [str(migration) for migration, _backwards in plan]
        self.newest = _names(executor.loader.graph.leaf_nodes())
        self.unknown = unknown(self.applied, executor.loader)


def unknown(applied: Iterable[str], loader: MigrationLoader | None = None) -> list[str]:
    """Those that this release never had, so that a newer one must have applied them."""
    on_disk = (loader or MigrationLoader(None)).disk_migrations
    squashed = [key for migration in on_disk.values() for key in migration.replaces]
    return sorted({*applied} - {*_names([*on_disk, *squashed])})


def _names(keys: Iterable[tuple[str, str]]) -> list[str]:
    return sorted(f"{app}.{name}" for app, name in keys)

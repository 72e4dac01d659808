"""Having the database ready, for `up` and for every other command."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connection, connections
from django.db.migrations.executor import MigrationExecutor

from dispatch.runtime.addresses import database_is_embedded
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.postgres import Postgres


@contextmanager
def running(folder: DataFolder) -> Iterator[Postgres | None]:
    """Keep the embedded server running, unless DATABASE_URL names another."""
    if not database_is_embedded():
        yield None
        return
    postgres = Postgres(folder)
    with postgres.in_use():
        with folder.lock("schema"):
            postgres.create_database()
        try:
            yield postgres
        finally:
            connections.close_all()


def migrate(folder: DataFolder) -> None:
    """Apply pending migrations. With none, skip `migrate`, which is slow even then."""
    with folder.lock("schema"):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)

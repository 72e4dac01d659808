"""Having the database ready, for `up` and for every other command."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connections

from dispatch.runtime.addresses import database_is_embedded
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.postgres import Postgres
from dispatch.runtime.schema import Schema, upgrade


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


@contextmanager
def migrating(folder: DataFolder) -> Iterator[Schema]:
    """The block may change the schema: it is not newer than ours, and an upgrade has a backup."""
    if not database_is_embedded():  # its backups are its operator's, and `migrate` takes turns
        yield upgrade.known_schema()
        return
    with folder.lock("schema"):
        schema = upgrade.known_schema(folder)
        upgrade.prepare(folder, schema)
        yield schema
        upgrade.finish(folder)


def migrate(folder: DataFolder) -> None:
    """Apply pending migrations. With none, skip `migrate`, which is slow even then."""
    with migrating(folder) as schema:
        if schema.pending:
            call_command("migrate", interactive=False, verbosity=0)

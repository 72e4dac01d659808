from typing import Any

from django.core.management.commands import migrate

from dispatch.runtime.schema import readiness


class Command(migrate.Command):
    """Django's own, made safe for a database that we did not create and that others share."""

    def handle(self, *args: Any, **options: Any) -> None:
        readiness.require_usable()
        if warning := readiness.locale_warning():
            self.stderr.write(warning)
        with readiness.turn_to_migrate(lambda: self.stderr.write("Waiting for another migration.")):
            super().handle(*args, **options)

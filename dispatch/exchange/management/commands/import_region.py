from functools import partial
from typing import Any

from django.core.management.base import CommandParser

from dispatch.exchange.folders import import_region, shipped_regions
from dispatch.exchange.management.importing import ImportCommand


class Command(ImportCommand):
    help = "Add and update a region's configuration from a folder of tables: all rows or none."

    def add_arguments(self, parser: CommandParser) -> None:
        shipped = ", ".join(shipped_regions())
        parser.add_argument("region", metavar="DIR_OR_NAME", help=f"a folder, or one of: {shipped}")
        super().add_arguments(parser)

    def handle(self, region: str, dry_run: bool, **options: Any) -> None:
        run = partial(import_region, region, dry_run=dry_run)
        self.show(self.imported(run, options), options)

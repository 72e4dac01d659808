from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils.module_loading import import_string

from dispatch.exchange.folders import import_table
from dispatch.exchange.management.importing import ImportCommand
from dispatch.exchange.tables import TABLES

# Kinds that are not tables. Each is loaded only when asked for, as some need large libraries.
IMPORTERS = {
    "addresses": "dispatch.exchange.addresses.import_addresses",
    "boundaries": "dispatch.exchange.boundaries.import_boundaries",
    "roads": "dispatch.exchange.roads.import_roads",
}


class Command(ImportCommand):
    help = "Add and update one table from a CSV or XLSX file, or load geographic data."

    def add_arguments(self, parser: CommandParser) -> None:
        kinds = [*(table.kind for table in TABLES), *IMPORTERS]
        parser.add_argument("kind", metavar="KIND", help=", ".join(kinds))
        parser.add_argument("file", metavar="FILE", type=Path)
        super().add_arguments(parser)

    def handle(self, kind: str, file: Path, dry_run: bool, **options: Any) -> None:
        if importer := IMPORTERS.get(kind.lower()):
            report = import_string(importer)(file, dry_run=dry_run)
        else:
            report = import_table(kind, file, dry_run=dry_run)
        self.show(report, options)

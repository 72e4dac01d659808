from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils.module_loading import import_string

from dispatch.exchange.calls import import_calls
from dispatch.exchange.folders import import_table
from dispatch.exchange.management import calls
from dispatch.exchange.management.importing import ImportCommand
from dispatch.exchange.report import Report
from dispatch.exchange.tables import TABLES
from dispatch.rules.errors import NotUnderstood

# Kinds that are not tables. Each is loaded only when asked for, as some need large libraries.
IMPORTERS = {
    "addresses": "dispatch.exchange.addresses.import_addresses",
    "boundaries": "dispatch.exchange.boundaries.import_boundaries",
    "roads": "dispatch.exchange.roads.import_roads",
}
# These keep no history, which is what a draft is made of.
UNDRAFTED = {"calls", *IMPORTERS} - {"boundaries"}


class Command(ImportCommand):
    help = "Add and update one table from a CSV or XLSX file, or load geography or past calls."

    def add_arguments(self, parser: CommandParser) -> None:
        kinds = [*(table.kind for table in TABLES), *IMPORTERS, "calls"]
        parser.add_argument("kind", metavar="KIND", help=", ".join(kinds))
        parser.add_argument("file", metavar="FILE", type=Path)
        super().add_arguments(parser)
        calls.add_flags(parser)

    def handle(self, kind: str, file: Path, **options: Any) -> None:
        report: Report
        dry_run = options["dry_run"]
        if kind.lower() in UNDRAFTED and options["draft"] is not None:
            raise NotUnderstood(f"A draft cannot hold {kind.lower()}.")
        if kind.lower() == "calls":
            report = import_calls(file, calls.options_from(options, self.stdout.write))
        elif flag := next((flag for flag in calls.FLAGS if options[flag]), None):
            raise NotUnderstood(f"--{flag.replace('_', '-')} is only for calls.")
        elif importer := IMPORTERS.get(kind.lower()):
            report = self.imported(partial(import_string(importer), file, dry_run=dry_run), options)
        else:
            report = self.imported(partial(import_table, kind, file, dry_run=dry_run), options)
        self.show(report, options)

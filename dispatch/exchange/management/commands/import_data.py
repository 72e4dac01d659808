from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from dispatch.exchange.folders import import_table
from dispatch.exchange.management.importing import ImportCommand
from dispatch.exchange.tables import TABLES


class Command(ImportCommand):
    help = "Add and update one table from a CSV or XLSX file: all rows or none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=", ".join(table.kind for table in TABLES))
        parser.add_argument("file", metavar="FILE", type=Path)
        super().add_arguments(parser)

    def handle(self, kind: str, file: Path, dry_run: bool, **options: Any) -> None:
        self.show(import_table(kind, file, dry_run=dry_run), options)

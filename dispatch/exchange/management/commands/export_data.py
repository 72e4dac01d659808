from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.exchange.exporting import export_table
from dispatch.exchange.tables import TABLES, table_named


class Command(BaseCommand):
    help = "Write one table to standard output as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=", ".join(table.kind for table in TABLES))

    def handle(self, kind: str, **options: Any) -> None:
        self.stdout.write(export_table(table_named(kind)), ending="")

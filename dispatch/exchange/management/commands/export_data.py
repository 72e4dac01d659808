from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.exchange import boundaries
from dispatch.exchange.exporting import export_boundaries_file, export_file, export_table
from dispatch.exchange.sheets.writing import FORMATS
from dispatch.exchange.tables import TABLES, table_named
from dispatch.rules.errors import NotUnderstood


class Command(BaseCommand):
    help = "Write a table as CSV or XLSX, or the boundaries as GeoJSON."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=", ".join(table.kind for table in TABLES))
        parser.add_argument("-o", "--output", metavar="FILE", type=Path)
        parser.add_argument(
            "--format", choices=FORMATS, type=str.lower, help="by default, FILE's suffix"
        )

    def handle(self, kind: str, output: Path | None, **options: Any) -> None:
        if kind.lower() == boundaries.KIND:
            if output:
                export_boundaries_file(output)
            else:
                self.stdout.write(boundaries.export_boundaries(), ending="")
            return
        table, chosen = table_named(kind), options["format"]
        if output is None:
            if chosen == "xlsx":
                raise NotUnderstood(f"A workbook needs a file: add --output {table.kind}.xlsx.")
            self.stdout.write(export_table(table), ending="")
            return
        suffix = output.suffix.lower().removeprefix(".")
        if chosen and suffix in FORMATS and chosen != suffix:
            raise NotUnderstood(f"{output} is no name for a file in the format {chosen}.")
        export_file(table, output, chosen or suffix or "csv")

from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.exchange.exporting import export_region
from dispatch.exchange.sheets.writing import FORMATS


class Command(BaseCommand):
    help = "Write the region's configuration as a folder of tables that import_region reads."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path)
        parser.add_argument("--format", choices=FORMATS, default="csv", type=str.lower)

    def handle(self, folder: Path, **options: Any) -> None:
        written = export_region(folder, options["format"])
        if options["verbosity"]:
            self.stdout.write(f"Wrote {len(written)} tables to {folder}.")

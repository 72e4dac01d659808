from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.exchange.exporting import export_region


class Command(BaseCommand):
    help = "Write the region's configuration as a folder of CSV tables that import_region reads."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path)

    def handle(self, folder: Path, **options: Any) -> None:
        written = export_region(folder)
        if options["verbosity"]:
            self.stdout.write(f"Wrote {len(written)} tables to {folder}.")

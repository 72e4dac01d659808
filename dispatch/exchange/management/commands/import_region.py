from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from dispatch.exchange.folders import import_region, shipped_regions
from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.kinds import REGION
from dispatch.exchange.imports.running import run
from dispatch.exchange.management.importing import ImportCommand


class Command(ImportCommand):
    help = "Add and update a region's configuration from a folder of tables: all rows or none."

    def add_arguments(self, parser: CommandParser) -> None:
        shipped = ", ".join(shipped_regions())
        parser.add_argument("region", metavar="DIR_OR_NAME", help=f"a folder, or one of: {shipped}")
        super().add_arguments(parser)

    def handle(self, region: str, dry_run: bool, **options: Any) -> None:
        job = Job.of(REGION, Path(region), dry_run=dry_run)
        self.carry_out(job, partial(run, job, lambda job: import_region(region)), options)

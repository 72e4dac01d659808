from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.exchange.report import Report


class ImportCommand(BaseCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--dry-run", action="store_true", help="print the differences, and save nothing"
        )

    def show(self, report: Report, options: dict[str, Any]) -> None:
        if options["verbosity"]:
            for line in report.lines(in_full=report.dry_run or options["verbosity"] > 1):
                self.stdout.write(line)

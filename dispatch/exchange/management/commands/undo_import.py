from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.exchange.imports.undoing import latest, undo
from dispatch.exchange.models import Import
from dispatch.rules.errors import NotUnderstood


class Command(BaseCommand):
    help = "Take back the latest import, or the one with this number."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", metavar="NUMBER", type=int, nargs="?")
        parser.add_argument("--list", action="store_true", help="list the imports, and undo none")

    def handle(self, number: int | None, **options: Any) -> None:
        if options["list"]:
            for each in Import.objects.filter(applied_at__isnull=False).defer("written"):
                when = f"{each.applied_at:%Y-%m-%d %H:%M} UTC"
                self.stdout.write(f"{each}, {when}: {each.get_status_display().lower()}")
            return
        record = latest() if number is None else Import.objects.filter(pk=number).first()
        if record is None:
            raise NotUnderstood(f"There is no import {number}. --list shows them.")
        notes = undo(record)
        if options["verbosity"]:
            self.stdout.write("\n".join([f"{record} was taken back.", *notes]))

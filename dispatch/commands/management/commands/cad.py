from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from dispatch.commands.run import run_line
from dispatch.region.actors import Actor


class Command(BaseCommand):
    help = 'Run one CAD command, such as "RSPREQ STR1A, PHX". HELP lists them.'

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("line", nargs="+")

    def handle(self, line: list[str], **options: Any) -> None:
        self.stdout.write(run_line(Actor.command_line(), " ".join(line)))

from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from dispatch.commands.run import run_line
from dispatch.incidents.record.access_log import log_accesses
from dispatch.incidents.showing import noting_shown
from dispatch.region.actors import Actor


class Command(BaseCommand):
    help = 'Run one CAD command, such as "RSPREQ STR1A, PHX". HELP lists them.'

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("line", nargs="+")

    def handle(self, line: list[str], **options: Any) -> None:
        actor = Actor.command_line()
        with noting_shown() as shown:
            answer = run_line(actor, " ".join(line))
        log_accesses([actor], shown, f"{settings.COMMAND} cad")
        self.stdout.write(answer)

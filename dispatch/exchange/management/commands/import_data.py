from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from dispatch.exchange.imports.job import Job
from dispatch.exchange.imports.kinds import KINDS, kind_named
from dispatch.exchange.imports.running import run
from dispatch.exchange.management import calls, choices, progress
from dispatch.exchange.management.importing import ImportCommand
from dispatch.rules.errors import NotUnderstood


class Command(ImportCommand):
    help = "Import one table, geography, accounts or past calls from a spreadsheet or a GIS file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=", ".join(kind.name for kind in KINDS))
        parser.add_argument("file", metavar="FILE", type=Path)
        super().add_arguments(parser)
        choices.add_flags(parser)

    def handle(self, kind: str, file: Path, **options: Any) -> None:
        chosen = kind_named(kind)
        if options["draft"] is not None and not chosen.draftable:
            raise NotUnderstood(f"A draft cannot hold {chosen.name}.")
        flag = next((flag for flag in choices.ONLY_FOR_CALLS if options[flag]), None)
        if flag and chosen.name != "calls":
            raise NotUnderstood(f"--{flag.replace('_', '-')} is only for calls.")
        job = Job.of(
            chosen.name, file, choices=choices.choices_from(options), dry_run=options["dry_run"]
        )
        job.prompt = calls.prompt
        if options["verbosity"]:
            job.progress = progress.shown_by(partial(self.stderr.write, style_func=str))
        self.carry_out(job, partial(run, job), options)

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand
from django.template.defaultfilters import filesizeformat

from dispatch.incidents.record.chain.checking import key_warning
from dispatch.runtime.backups import back_up
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.schema import Schema


class Command(BaseCommand):
    help = "Write the database and the keys to one file, while the center goes on working."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", type=Path, help="a new file, or an earlier backup to replace"
        )

    def handle(self, file: Path, **_options: Any) -> None:
        manifest = back_up(DataFolder.from_environment(), file)
        size = filesizeformat(file.stat().st_size).replace("\N{NO-BREAK SPACE}", " ")
        self.stdout.write(
            f"Backed up the center as it was at {manifest.taken_at} to {file} ({size}).\n"
            "It holds the keys and personal details: keep it as safe as the server."
        )
        schema = Schema()
        # The models fit only this release's tables.
        if not (schema.pending or schema.unknown) and (warning := key_warning()):
            self.stderr.write(f"{warning} The backup lacks it too.")

import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from dispatch.runtime.backups import restore
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.schema import Schema


class Command(BaseCommand):
    help = "Put a backup into an empty data folder, or the empty database that DATABASE_URL names."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a file that `backup` wrote")

    def handle(self, file: Path, **_options: Any) -> None:
        folder = DataFolder.from_environment()
        manifest = restore(folder, file)
        self.stdout.write(
            f"Restored the center as it was at {manifest.taken_at}. Its keys are in {folder.path}."
        )
        if Schema().pending:
            self.stdout.write("It is from an earlier release: `up` or `migrate` will upgrade it.")
        if os.environ.get("ALARMROOM_SECRET_KEY", "") not in ("", folder.secret_key()):
            self.stderr.write(
                "ALARMROOM_SECRET_KEY differs from the backup's, so everyone must sign in again."
            )

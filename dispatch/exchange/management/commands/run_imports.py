import signal
import sys
from typing import Any

from django.core.management.base import BaseCommand

from dispatch.exchange.uploads.background import run_waiting


class Command(BaseCommand):
    help = "Do the long imports that wait on the import page. The background worker runs this."
    requires_system_checks = ()

    def handle(self, **options: Any) -> None:
        # Leave by an exception, so that the copy of the file is removed.
        signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
        run_waiting()

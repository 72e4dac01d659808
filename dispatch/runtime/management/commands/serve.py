import logging
import os
from argparse import ArgumentParser
from typing import Any, NoReturn

from django.core.management.base import BaseCommand
from django.db import connections

from dispatch.incidents.record.chain.checking import key_warning
from dispatch.rules.errors import Refused
from dispatch.runtime import children, peers
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.schema import readiness
from dispatch.runtime.supervisor import Child
from dispatch.runtime.web import Listener

log = logging.getLogger(__name__)

# Left unset, each machine would quietly have a server or a key of its own.
SHARED = ("DATABASE_URL", "REDIS_URL", "ALARMROOM_SECRET_KEY", "ALARMROOM_HISTORY_KEY")


class Command(BaseCommand):
    help = "Run one service of a center whose PostgreSQL and Redis run elsewhere."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("service", choices=["web", "worker", "background", "beat", "positions"])
        parser.add_argument("--host", default="127.0.0.1", help="default: this machine only")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 picks one")

    def handle(self, *args: Any, service: str, host: str, port: int, **options: Any) -> None:
        if missing := [name for name in SHARED if not os.environ.get(name)]:
            raise Refused(
                f"Set {', '.join(missing)}, alike for every service of the center."
                " See docs/operator/deployment.md."
            )
        readiness.require_migrated()
        if disagreement := peers.disagreement():
            raise Refused(disagreement)
        if warning := key_warning():
            log.warning(warning)
        connections.close_all()

        folder = DataFolder.from_environment()
        if service == "web":
            listener = Listener(host, port)
            self.stdout.write(f"Alarmroom's web service is running at {listener.url}")
            self.become(children.web(folder, listener))
        offered = [children.positions(folder)] if service == "positions" else children.tasks(folder)
        self.stdout.write(f"Alarmroom's {service} service is running.")
        self.become(next(each for each in offered if each.name == service))

    def become(self, child: Child) -> NoReturn:
        """Nothing of this command stays, so a service manager signals the service itself."""
        self.stdout.flush()
        for descriptor in child.descriptors:
            os.set_inheritable(descriptor, True)
        os.chdir(child.cwd)
        os.execve(child.command[0], [*child.command], {**os.environ, **child.environment})

"""The center under drill, and the handles by which it is broken."""

import io
import os
import signal
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
from django.core.management import CommandError, call_command
from django.db import connection

from benchmarks.rig.client import Client
from benchmarks.rig.stack import Stack
from dispatch.plans.models import IncidentStatus
from dispatch.region.accounts import create_account
from dispatch.region.models import Jurisdiction
from dispatch.runtime import database
from dispatch.runtime.folder import CHECKOUT, DataFolder
from drills.policy import POLICY, WORKING_STATUS

DESKS = 4


class Center:
    """Django must be attached to the folder first. Only this center's processes are signalled."""

    def __init__(self, folder: Path) -> None:
        self.stack = Stack(folder)
        self.tokens: list[str] = []

    @contextmanager
    def running(self) -> Iterator[list[Client]]:
        self._prepare()
        with self.stack.start():
            try:
                yield [Client(self.stack.port, token) for token in self.tokens]
            finally:
                connection.close()

    def _prepare(self) -> None:
        folder = DataFolder.from_environment()
        with database.running(folder):
            database.migrate(folder)
            call_command("import_region", "phoenix", verbosity=0, stdout=io.StringIO())
            Jurisdiction.objects.update(**POLICY)
            IncidentStatus.objects.filter(code=WORKING_STATUS).update(starts_elapsed=True)
            self.tokens = [create_account(f"desk-{n}", "dispatcher")[2] for n in range(DESKS)]

    def process(self, name: str) -> psutil.Process:
        pid = self.stack.pids()[name]
        return next(each for each in self.stack.processes() if each.pid == pid)

    @property
    def supervisor(self) -> psutil.Process:
        assert self.stack.process
        return psutil.Process(self.stack.process.pid)

    def connect(self) -> psycopg.Connection:
        """A connection of the drill's own, which fails at once if the server is down."""
        return psycopg.connect(**connection.get_connection_params(), autocommit=True)

    def database_is_up(self) -> bool:
        with suppress(psycopg.OperationalError), closing(self.connect()):
            return True
        return False

    @contextmanager
    def beside(self, name: str, *arguments: str) -> Iterator[psutil.Process]:
        """One more Celery program, which has `name` in PostgreSQL's list of sessions."""
        command = [sys.executable, "-m", "celery", "--app=config", "--quiet", *arguments]
        environment = self.stack.environment | {"PGAPPNAME": name, "CELERY_SKIP_CHECKS": "1"}
        with subprocess.Popen(
            command, cwd=CHECKOUT, env=environment, stdin=subprocess.DEVNULL, process_group=0
        ) as program:
            try:
                yield psutil.Process(program.pid)
            finally:
                os.killpg(program.pid, signal.SIGKILL)

    def history_faults(self) -> str:
        """What `verify_history` objects to, if anything."""
        said = io.StringIO()
        try:
            call_command("verify_history", stdout=said)
        except CommandError as error:
            return f"{said.getvalue()}{error}"
        return ""


@contextmanager
def frozen(processes: Iterable[psutil.Process]) -> Iterator[None]:
    processes = list(processes)
    try:
        for process in processes:
            process.suspend()
        yield
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()

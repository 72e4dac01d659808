"""The embedded PostgreSQL server of one data folder.

Any number of processes share it. The first to come starts it and the last to leave stops it.
"""

import fcntl
import shutil
import signal
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

import psutil

from dispatch.rules.errors import Refused
from dispatch.runtime import janitor, processes
from dispatch.runtime.addresses import DATABASE_NAME, DATABASE_PORT, DATABASE_USER
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.postgres_programs import hand_over, launch, locale_options
from dispatch.runtime.postgres_version import check_version

# Recovery after a crash can be slow, and giving up on it helps nobody.
START_SECONDS = 300
STOP_SECONDS = 60


class Postgres:
    name = "postgres"

    def __init__(self, folder: DataFolder, settings: Mapping[str, str] | None = None) -> None:
        self.folder = folder
        self.log = folder.path / "postgres.log"
        self.settings = {
            # No TCP, and the socket lies in the cluster's folder, which only its owner can enter.
            "listen_addresses": "",
            "unix_socket_directories": ".",
            "port": str(DATABASE_PORT),
            "cluster_name": folder.tag,  # shows in the title of every process of the server
            "jit": "off",
            "log_checkpoints": "off",
            **(settings or {}),
        }
        self._launched: subprocess.Popen[bytes] | None = None

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Keep the server running for the length of the block."""
        self.folder.create()
        with janitor.on_call(self.folder):
            try:
                with self.folder.lock("postgres-users", fcntl.LOCK_SH):
                    self.start()
                    yield
            finally:
                self.stop_if_unused()

    def server(self) -> psutil.Process | None:
        """The server's main process, whoever started it."""
        if self._launched:
            self._launched.poll()  # collects it, if it has died
        with suppress(ValueError, IndexError, psutil.Error):
            process = psutil.Process(int(self._status()[0]))
            if self._is_ours(process) and processes.is_alive(process):
                return process
        return None

    def is_running(self) -> bool:
        return self.server() is not None

    def start(self) -> None:
        """Return once the server accepts connections."""
        with self.folder.lock("postgres"):
            if self._is_stopping():
                processes.wait_until(lambda: not self.server(), STOP_SECONDS)
            if not self.server():
                check_version(self.folder)
                self._clear_remains()
                if not self.folder.cluster.exists():
                    self._create_cluster()
                self._launch()
            processes.wait_until(lambda: self._is_ready() or not self.server(), START_SECONDS)
            if not (self._is_ready() and (server := self.server())):
                raise self._failure("start")
            self.folder.write_private(self.folder.pid_file("postgres"), f"{server.pid}\n")

    def stop_if_unused(self) -> None:
        with self.folder.lock("postgres"):
            if self.folder.is_locked("postgres-users"):
                return
            if server := self.server():
                processes.end([server], signal.SIGINT, STOP_SECONDS)  # its "fast shutdown"
            self._clear_remains()
            self.folder.pid_file("postgres").unlink(missing_ok=True)

    def _launch(self) -> None:
        options = [f"--{name}={value}" for name, value in self.settings.items()]
        self.log.touch(mode=0o600)
        with self.log.open("ab") as log:
            launched = self._launched = launch(
                "postgres", self.folder.cluster, *options, stdout=log
            )
        processes.wait_until(lambda: self.server() or launched.poll() is not None, START_SECONDS)

    def _create_cluster(self) -> None:
        """Build it under another name, so that an interrupted first start leaves no half of one."""
        draft = self.folder.path / "postgres.new"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        hand_over(draft)
        initdb = [
            f"--username={DATABASE_USER}",
            "--auth-local=trust",
            "--auth-host=reject",
            "--encoding=UTF8",
            *locale_options(),
            *(["--no-sync"] if self.settings.get("fsync") == "off" else []),
        ]
        self.log.touch(mode=0o600)
        with self.log.open("ab") as log:
            process = launch("initdb", draft, *initdb, stdout=log)
        try:
            if process.wait():
                raise self._failure("create its database")
        finally:
            process.terminate()  # if we were interrupted
            process.wait()
        draft.rename(self.folder.cluster)

    def create_database(self) -> None:
        import psycopg  # slow to import, and the janitor has no use for it

        host = str(self.folder.socket_path(self.folder.cluster))
        with psycopg.connect(
            host=host, port=DATABASE_PORT, user=DATABASE_USER, dbname="postgres", autocommit=True
        ) as connection:
            known = connection.execute(
                "SELECT FROM pg_database WHERE datname = %s", [DATABASE_NAME]
            )
            if not known.rowcount:
                connection.execute(f"CREATE DATABASE {DATABASE_NAME}")

    def _clear_remains(self) -> None:
        """Remove what a killed server leaves, which would keep the next from starting."""
        processes.end(processes.find(self._is_ours), signal.SIGKILL)
        if self._launched:
            self._launched.wait()
        for name in ("postmaster.pid", f".s.PGSQL.{DATABASE_PORT}.lock"):
            (self.folder.cluster / name).unlink(missing_ok=True)

    def _is_ours(self, process: psutil.Process) -> bool:
        command = " ".join(process.cmdline())
        tag = self.folder.tag
        return process.name() == "postgres" and (f"={tag}" in command or f" {tag}:" in command)

    def _status(self) -> list[str]:
        """The lines of the server's own status file: its id comes first and its state last."""
        try:
            text = (self.folder.cluster / "postmaster.pid").read_text(errors="replace")
        except FileNotFoundError:
            return []
        return [line.strip() for line in text.splitlines()]

    def _is_ready(self) -> bool:
        return self._status()[-1:] == ["ready"]

    def _is_stopping(self) -> bool:
        return self._status()[-1:] == ["stopping"]

    def _failure(self, verb: str) -> Refused:
        lines = self.log.read_text(errors="replace").splitlines()[-10:]
        errors = [line for line in lines if "FATAL" in line or "error" in line] or lines
        reason = errors[-1].rpartition("FATAL:")[2].strip() if errors else "no reason given"
        return Refused(f"PostgreSQL could not {verb}: {reason} (see {self.log}).")

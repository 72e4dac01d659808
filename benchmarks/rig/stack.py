"""A whole center, run by `manage.py up` as a user would run it."""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, TypeVar

import psutil
import requests

from dispatch.runtime.folder import CHECKOUT
from dispatch.runtime.postgres_programs import CHOICE
from dispatch.runtime.processes import is_alive

SERVICES = ("postgres", "redis", "web", "worker", "background", "beat")

Result = TypeVar("Result")


def eventually(condition: Callable[[], Result | None], seconds: float = 30) -> Result:
    """Return the condition's first true result. The limit catches hangs; it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Still not so after {seconds} s: {condition}"
        time.sleep(0.1)
    return result


@dataclass(frozen=True)
class Account:
    name: str
    password: str
    token: str


class Stack:
    """`with Stack(folder).start("--demo") as stack:` runs a center on a free port."""

    def __init__(self, folder: Path | str, **environment: str) -> None:
        self.folder = Path(folder)
        self.log = self.folder.with_name(f"{self.folder.name}.log")
        self.environment = {
            name: value
            for name, value in os.environ.items()
            if name == CHOICE or not name.startswith(("ALARMROOM_", "DJANGO_"))
        } | {"ALARMROOM_DATA_DIR": str(self.folder), **environment}
        self.process: subprocess.Popen[str] | None = None
        self.url = ""  # http://127.0.0.1:PORT, with no slash at the end

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def start(self, *arguments: object, port: int = 0) -> Self:
        with self.log.open("w") as log:
            process = self.spawn("up", f"--port={port}", *arguments, stdout=log, stderr=log)
        self.process = process
        try:
            eventually(lambda: "Ctrl-C" in self.output or process.poll() is not None, 180)
            assert process.poll() is None, self.output
        except BaseException:
            self.stop()
            raise
        self.url = re.findall(r"running at (\S+)/", self.output)[0]
        return self

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int | None:
        """Stop `up`, and return its exit status."""
        if self.process is None:
            return None
        self.process.send_signal(how)
        try:
            return self.process.wait(90)
        finally:
            self.process.kill()

    @property
    def port(self) -> int:
        return int(self.url.rpartition(":")[2])

    @property
    def output(self) -> str:
        return self.log.read_text()

    def spawn(self, *arguments: object, **options: Any) -> subprocess.Popen[str]:
        command = [sys.executable, str(CHECKOUT / "manage.py"), *map(str, arguments)]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        return subprocess.Popen(command, env=self.environment, text=True, **options)

    def manage(self, *arguments: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        with self.spawn(*arguments) as process:
            try:
                stdout, stderr = process.communicate(timeout=180)
            finally:
                process.kill()
        assert not (check and process.returncode), stderr
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def add_user(self, name: str, role: str, **post: object) -> Account:
        """`post` is the jurisdiction, unit or station that the role needs."""
        options = [f"--{option}={value}" for option, value in post.items()]
        printed = self.manage("adduser", name, f"--role={role}", *options).stdout
        return Account(name, re.findall(r"password: (\S+)", printed)[0], printed.split()[-1])

    def demo_passwords(self) -> dict[str, str]:
        """By username, as `up --demo` printed them."""
        return dict(re.findall(r"^ +\w+ +(demo-\w+) +(\S+)$", self.output, re.MULTILINE))

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        with requests.Session() as session:
            session.trust_env = False  # a proxy has no business with loopback
            return session.request(method, self.url + path, timeout=30, **options)

    def api(
        self,
        method: str,
        route: str,
        token: str,
        headers: dict[str, str] | None = None,
        **options: Any,
    ) -> requests.Response:
        """`stack.api("POST", "commands/", token, json={...})` returns a `requests` response."""
        headers = {"Authorization": f"Token {token}", **(headers or {})}
        return self.request(method, f"/api/v1/{route}", headers=headers, **options)

    def is_healthy(self) -> bool:
        with suppress(requests.ConnectionError):
            return self.request("GET", "/healthz").ok
        return False

    def pids(self) -> dict[str, int]:
        pids = {}
        for name in SERVICES:
            with suppress(FileNotFoundError):
                pids[name] = int((self.folder / "run" / f"{name}.pid").read_text())
        return pids

    def processes(self) -> list[psutil.Process]:
        """Every process below `up`, to see later which of them live on."""
        assert self.process
        return list(psutil.Process(self.process.pid).children(recursive=True))


def survivors(processes: Iterable[psutil.Process]) -> list[psutil.Process]:
    return [process for process in processes if is_alive(process)]

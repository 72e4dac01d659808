"""A whole center, run by `manage.py up` as a user would run it."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import requests

from dispatch.runtime.folder import CHECKOUT
from dispatch.runtime.processes import is_alive

SERVICES = ("postgres", "redis", "web", "worker", "background", "beat")


def eventually(condition, seconds=30):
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

    def __init__(self, folder, **environment):
        self.folder = Path(folder)
        self.log = self.folder.with_name(f"{self.folder.name}.log")
        self.environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("ALARMROOM_", "DJANGO_"))
        } | {"ALARMROOM_DATA_DIR": str(self.folder), **environment}
        self.process = None
        self.url = None  # http://127.0.0.1:PORT, with no slash at the end

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop()

    def start(self, *arguments, port=0):
        with self.log.open("w") as log:
            self.process = self.spawn("up", f"--port={port}", *arguments, stdout=log, stderr=log)
        try:
            eventually(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 180)
            assert self.process.poll() is None, self.output
        except BaseException:
            self.stop()
            raise
        self.url = re.search(r"running at (\S+)/", self.output)[1]
        return self

    def stop(self, how=signal.SIGTERM):
        """Stop `up`, and return its exit status."""
        if self.process is None:
            return None
        self.process.send_signal(how)
        try:
            return self.process.wait(90)
        finally:
            self.process.kill()

    @property
    def port(self):
        return int(self.url.rpartition(":")[2])

    @property
    def output(self):
        return self.log.read_text()

    def spawn(self, *arguments, **options):
        command = [sys.executable, CHECKOUT / "manage.py", *map(str, arguments)]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        return subprocess.Popen(command, env=self.environment, text=True, **options)

    def manage(self, *arguments, check=True):
        with self.spawn(*arguments) as process:
            try:
                stdout, stderr = process.communicate(timeout=180)
            finally:
                process.kill()
        assert not (check and process.returncode), stderr
        return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)

    def add_user(self, name, role, **post):
        """`post` is the jurisdiction, unit or station that the role needs."""
        options = [f"--{option}={value}" for option, value in post.items()]
        printed = self.manage("adduser", name, f"--role={role}", *options).stdout
        return Account(name, re.search(r"password: (\S+)", printed)[1], printed.split()[-1])

    def demo_passwords(self):
        """By username, as `up --demo` printed them."""
        return dict(re.findall(r"^ +\w+ +(demo-\w+) +(\S+)$", self.output, re.MULTILINE))

    def request(self, method, path, **options):
        with requests.Session() as session:
            session.trust_env = False  # a proxy has no business with loopback
            return session.request(method, self.url + path, timeout=30, **options)

    def api(self, method, route, token, headers=None, **options):
        """`stack.api("POST", "commands/", token, json={...})` returns a `requests` response."""
        headers = {"Authorization": f"Token {token}", **(headers or {})}
        return self.request(method, f"/api/v1/{route}", headers=headers, **options)

    def is_healthy(self):
        with suppress(requests.ConnectionError):
            return self.request("GET", "/healthz").ok
        return False

    def pids(self):
        pids = {}
        for name in SERVICES:
            with suppress(FileNotFoundError):
                pids[name] = int((self.folder / "run" / f"{name}.pid").read_text())
        return pids

    def processes(self):
        """Every process below `up`, to see later which of them live on."""
        return psutil.Process(self.process.pid).children(recursive=True)


def survivors(processes):
    return [process for process in processes if is_alive(process)]

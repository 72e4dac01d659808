"""Keeping a set of processes running."""

import logging
import os
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from dispatch.rules.errors import Refused
from dispatch.runtime import processes
from dispatch.runtime.folder import CHECKOUT, DataFolder

log = logging.getLogger(__name__)

STOP_SECONDS = 5
# One that dies sooner than this after a restart waits longer each time, up to the longest pause.
STEADY_SECONDS = 10
LONGEST_PAUSE_SECONDS = 5


class Service(Protocol):
    name: str

    def start(self) -> None: ...

    def is_running(self) -> bool: ...


@dataclass
class Child:
    """A program with a process group of its own, which ends when the program does."""

    name: str
    folder: DataFolder
    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    cwd: Path = CHECKOUT
    descriptors: Sequence[int] = ()
    process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        self.process = subprocess.Popen(
            self.command,
            cwd=self.cwd,
            env={**os.environ, **self.environment, processes.MARK: self.folder.tag},
            stdin=subprocess.DEVNULL,
            pass_fds=self.descriptors,
            start_new_session=True,
        )
        self.folder.write_private(self.folder.pid_file(self.name), f"{self.process.pid}\n")

    def is_running(self) -> bool:
        if self.process and self.process.poll() is not None:
            self.kill()
        return self.process is not None

    def stop(self) -> None:
        if self.process:
            self.process.terminate()
            self.process.send_signal(signal.SIGCONT)

    def kill(self) -> None:
        if self.process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            self.process = None
            self.folder.pid_file(self.name).unlink(missing_ok=True)


def stop_together(children: Sequence[Child]) -> None:
    for child in children:
        child.stop()
    processes.wait_until(lambda: not any(child.is_running() for child in children), STOP_SECONDS)
    for child in children:
        child.kill()


@dataclass
class Restarter:
    """Restarts one service: at once, unless it keeps dying."""

    service: Service
    clock: Callable[[], float] = time.monotonic
    restarted_at: float = float("-inf")
    pause: float = 0

    def check(self) -> None:
        since = self.clock() - self.restarted_at
        if self.service.is_running() or since < self.pause:
            return
        self.pause = 0.5 if since > STEADY_SECONDS else min(2 * self.pause, LONGEST_PAUSE_SECONDS)
        self.restarted_at = self.clock()
        log.warning("%s has stopped; starting it again.", self.service.name)
        try:
            self.service.start()
        except (Refused, OSError) as error:
            log.error("%s did not start: %s", self.service.name, error)

"""Finding and ending the processes that serve a data folder.

They are known by a mark, never by a stored id alone: after a crash, the id may be a stranger's.
"""

import signal
import time
from collections.abc import Callable, Iterable
from contextlib import suppress

import psutil

from dispatch.runtime.folder import DataFolder

# In the environment of each child of `up`, and so of that child's own children.
MARK = "ALARMROOM_CHILD_OF"


def is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def find(matches: Callable[[psutil.Process], bool]) -> list[psutil.Process]:
    found = []
    for pid in psutil.pids():
        with suppress(psutil.Error, OSError):
            if matches(process := psutil.Process(pid)) and is_alive(process):
                found.append(process)
    return found


def children_of(folder: DataFolder) -> list[psutil.Process]:
    return find(lambda process: process.environ().get(MARK) == folder.tag)


def wait_until(condition: Callable[[], object], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


def end(processes: Iterable[psutil.Process], how: signal.Signals, seconds: float = 5) -> bool:
    """Signal the processes, and say whether all of them ended in time."""
    processes = list(processes)
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(how)
            process.resume()  # a stopped process cannot act on a signal
    return wait_until(lambda: not any(map(is_alive, processes)), seconds)

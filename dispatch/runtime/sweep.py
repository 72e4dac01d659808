"""Ending the processes of a data folder that nobody looks after any more."""

import fcntl
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dispatch.rules.errors import Refused
from dispatch.runtime import processes
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.postgres import Postgres


@contextmanager
def sole_charge(folder: DataFolder) -> Iterator[None]:
    """Be the folder's only `up`, with nothing left running from an earlier one."""
    with folder.lock("sweep"):
        try:
            charge = folder.lock("up", fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Refused(f"Alarmroom is already running on {folder.path}.") from None
        _end_orphans(folder)
    with charge:
        try:
            yield
        finally:
            _end_orphans(folder)


def sweep(folder: DataFolder) -> None:
    with folder.lock("sweep"):
        if not folder.is_locked("up"):
            _end_orphans(folder)
    Postgres(folder).stop_if_unused()


def _end_orphans(folder: DataFolder) -> None:
    # None of them holds anything that is not in PostgreSQL, so there is nothing to wait for.
    while orphans := processes.children_of(folder):
        processes.end(orphans, signal.SIGKILL)
    for file in folder.run.glob("*.pid"):
        if file != folder.pid_file("postgres"):
            file.unlink()


if __name__ == "__main__":
    sweep(DataFolder(Path(sys.argv[1])))

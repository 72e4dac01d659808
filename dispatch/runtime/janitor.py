"""Cleaning up after a process that was killed before it could do so itself."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from dispatch.runtime.folder import CHECKOUT, DataFolder


@contextmanager
def on_call(folder: DataFolder) -> Iterator[None]:
    """Should this process die inside the block, end whatever it leaves running.

    A shell waits on a pipe from us. However we die, the pipe closes and the shell goes on.
    """
    sweep = [sys.executable, "-m", "dispatch.runtime.sweep", str(folder.path)]
    with subprocess.Popen(
        ["/bin/sh", "-c", 'read -r _; exec "$@"', "janitor", *sweep],
        cwd=CHECKOUT,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as shell:
        try:
            yield
        finally:
            shell.kill()

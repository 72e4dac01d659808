"""Every fault once, briefly, with real processes."""

import subprocess
import sys

from dispatch.runtime.folder import CHECKOUT
from drills.faults import FAULTS


def test_the_records_hold_through_every_fault():
    command = [sys.executable, "-m", "drills", "--short"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=CHECKOUT, text=True, **pipes) as drill:
        try:
            output = drill.communicate(timeout=900)[0]
        finally:
            drill.terminate()  # Unlike a kill, this lets it stop its center.
    print(output)
    assert drill.returncode == 0
    for fault in FAULTS:
        assert f"\n{fault.title}  " in output

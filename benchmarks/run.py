"""One size of center: fill it, start it, and take each measure on it."""

import sys
import tempfile
import time
import traceback
from importlib import import_module
from pathlib import Path

from benchmarks import floor
from benchmarks.figures import Findings
from benchmarks.history import fill
from benchmarks.options import MEASURES, Options
from benchmarks.rig.stack import Stack
from benchmarks.scratch import scratch_database
from dispatch.runtime.folder import CHECKOUT


def run(options: Options, stored: int) -> Findings:
    with tempfile.TemporaryDirectory(prefix="alarmroom-benchmark-") as scratch:
        folder = (options.folder or Path(scratch)).resolve() / str(stored)
        # This block ends first, so that PostgreSQL is then started by `up` and counts as its own.
        with scratch_database(folder, floor.SETTINGS):
            from benchmarks.measures.center import Center  # these need Django set up
            from benchmarks.stored import standing

            fill(stored, options.units)
            tokens = standing.prepare(options.units, stored)
        stack = Stack(folder, DJANGO_SETTINGS_MODULE=floor.SETTINGS, PYTHONPATH=str(CHECKOUT))
        with stack.start():
            center = Center(stack, tokens, options, stored)
            standing.restore(center.client, options.open)
            center.note(standing.census())
            for name in MEASURES:
                if name not in options.only:
                    continue
                began = time.monotonic()
                try:
                    import_module(f"benchmarks.measures.{name}").measure(center)
                except Exception as error:  # the other measures are still worth having
                    traceback.print_exc()
                    center.findings.errors.append(f"{name}: {error!r}")
                standing.restore(center.client, options.open)
                seconds = time.monotonic() - began
                print(f"{stored:,} stored: {name} took {seconds:.0f} s", file=sys.stderr)
            center.read_log()
        return center.findings

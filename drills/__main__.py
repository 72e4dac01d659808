"""Break a throw-away center under a stream of calls, and check its records."""

import argparse
import shutil
import signal
import sys
import tempfile
from pathlib import Path

from benchmarks.options import amount
from benchmarks.rig.attach import attach

FULL_SECONDS, SHORT_SECONDS = 10, 2


def main() -> int:
    parser = argparse.ArgumentParser("python -m drills", description=__doc__)
    parser.add_argument("faults", nargs="*", metavar="FAULT", help="default: all, in turn")
    parser.add_argument(
        "--short",
        action="store_true",
        help="brief faults; lateness is reported and not enforced",
    )
    parser.add_argument(
        "--back-to-back",
        action="store_true",
        help="do not finish one fault's calls before the next; --short does not either",
    )
    parser.add_argument("--rate", type=amount, default=1, help="calls a second (default: 1)")
    options = parser.parse_args()
    # Leave by the usual way, which thaws what is frozen and stops the center.
    for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(each, lambda *_: sys.exit("The drill was interrupted."))

    scratch, keep = Path(tempfile.mkdtemp(prefix="alarmroom-drill-")), False
    try:
        attach(scratch / "center")
        from drills import drill  # these need the apps loaded
        from drills.faults import FAULTS

        known = {fault.name: fault for fault in FAULTS}
        if unknown := [name for name in options.faults if name not in known]:
            parser.error(f"no fault is called {unknown[0]}; choose from {', '.join(known)}")
        faults = [known[name] for name in options.faults or known]
        keep = True
        seconds = SHORT_SECONDS if options.short else FULL_SECONDS
        apart = not (options.short or options.back_to_back)
        breaches = drill.run(scratch / "center", faults, seconds, options.rate, apart=apart)
        enforced = [each for each in breaches if not (options.short and each.of_speed)]
        if keep := bool(enforced):
            print(f"FAILED. Breaches: {len(enforced)}.")
        else:
            print("Passed, but for speed, which --short excuses." if breaches else "Passed.")
        return int(keep)
    finally:
        if keep:
            print(f"The records and logs are in {scratch}.")
        else:
            shutil.rmtree(scratch)


if __name__ == "__main__":
    sys.exit(main())

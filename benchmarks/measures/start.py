"""From running `up` on a folder that is migrated, to a healthy center."""

import time
from statistics import median

from django.db import connections

from benchmarks.figures import under
from benchmarks.measures.center import Center

STARTS = 3


def measure(center: Center) -> None:
    stack, seconds = center.stack, []
    center.read_log()  # each start begins a new one
    for _ in range(STARTS):
        for client in center.clients:
            client.close()
        connections.close_all()
        stack.stop()
        began = time.perf_counter()
        stack.start(port=stack.port)
        seconds.append(time.perf_counter() - began)
    center.found(under("Warm start", median(seconds), 10, "s", f"slowest {max(seconds):.1f}"))

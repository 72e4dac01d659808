"""The proportional set size of `up` and every process below it, at rest."""

import time
from collections import defaultdict
from contextlib import suppress

import psutil
from django.db import connections

from benchmarks.figures import under
from benchmarks.measures.center import Center

# Longer than the longest of beat's periods, so that every task has run.
REST_SECONDS = 6


def measure(center: Center) -> None:
    """Work leaves caches and buffers filled, so a center at rest has two sizes."""
    if set(center.options.only) - {"start", "selection", "memory"}:
        _weigh(center, "after the other measures")
        center.restart()
    _weigh(center, "newly started")


def _weigh(center: Center, when: str) -> None:
    stack = center.stack
    assert stack.process
    connections.close_all()  # ours is no part of the center
    time.sleep(REST_SECONDS)
    services = {pid: name for name, pid in stack.pids().items()}
    megabytes: dict[str, float] = defaultdict(float)
    for process in [psutil.Process(stack.process.pid), *stack.processes()]:
        with suppress(psutil.NoSuchProcess):
            name = services.get(process.pid) or services.get(process.ppid(), "up")
            megabytes[name] += process.memory_full_info().pss / 1e6
    center.found(under(f"Whole stack at rest, {when}, PSS", sum(megabytes.values()), 800, "MB"))
    parts = ", ".join(f"{name} {size:.0f}" for name, size in sorted(megabytes.items()))
    center.note(f"Megabytes at rest, {when}: {parts}.")

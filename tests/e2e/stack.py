"""The tests run a center as the benchmarks and drills do."""

from benchmarks.rig.stack import SERVICES, Account, Stack, eventually, survivors

__all__ = ["SERVICES", "Account", "Stack", "eventually", "survivors"]

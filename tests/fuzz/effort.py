"""How long to search. `make fuzz` raises the effort and picks a new seed."""

import os

from hypothesis import HealthCheck, seed, settings

EFFORT = int(os.environ.get("FUZZ_EFFORT", "1"))
SEED = int(os.environ.get("FUZZ_SEED", "0"))


def examples(count, salt=""):
    """Settings for a Hypothesis test that tries this many examples at the lowest effort."""
    chosen = settings(max_examples=count * EFFORT, suppress_health_check=list(HealthCheck))
    return lambda test: seed(f"{SEED}{salt}")(chosen(test))

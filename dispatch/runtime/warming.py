"""Getting a process ready before it takes work."""

import gc
from contextlib import suppress

from django.db import Error, connections

from dispatch.geo.roads.loading import loader
from dispatch.region.ground import ground
from dispatch.region.roster import roster


def warm_up() -> None:
    """Read what selection needs. A worker's processes are forked after this, and share it."""
    with suppress(Error):  # Each is read when it is first needed, in any case.
        loader.finish()
        ground()
        roster()
    connections.close_all()
    settle()


def settle() -> None:
    """The collector then skips what is loaded: its pauses are short, and it copies no pages."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(10_000)  # At the usual 700, it runs several times in one request.

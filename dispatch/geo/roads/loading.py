"""Keeps this process's copy of the stored network, and replaces it when there is a new one."""

import logging
import threading
from typing import TYPE_CHECKING
from uuid import UUID

from django.db import connection

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.geo.models import RoadNetwork

if TYPE_CHECKING:
    from dispatch.geo.roads.routing import Router

logger = logging.getLogger(__name__)

# A recommendation's transaction is ended after 2 s of silence, and others wait for its locks.
WAIT_IN_TRANSACTION = 0.5
WAIT = 5.0


class Loader:
    """Prepares a network in a thread. Until it is ready, the one before it answers."""

    def __init__(self) -> None:
        self._key: UUID | None = None
        self._router: Router | None = None
        self._ready = threading.Event()
        self._lock = threading.Lock()

    def notice(self) -> bool:
        """Whether a network is stored. Starts to load a new one, and does not wait."""
        key = _stored()
        if key is None:
            self._key = self._router = None
        elif key != self._key:
            data = RoadNetwork.objects.filter(pk=key).values_list("arrays", flat=True).first()
            with self._lock:
                if data is not None and key != self._key:
                    self._key, self._ready = key, threading.Event()
                    work = key, bytes(data), self._ready
                    threading.Thread(target=self._load, args=work, daemon=True).start()
        return key is not None

    def router(self) -> "Router | None":
        if self.notice():
            self._ready.wait(WAIT_IN_TRANSACTION if connection.in_atomic_block else WAIT)
        return self._router

    def finish(self) -> None:
        """Wait however long it takes. A fork would not carry on with it."""
        if self.notice():
            self._ready.wait()

    def adopt(self, key: UUID, router: "Router") -> None:
        with self._lock:
            self._key, self._router = key, router
            self._ready.set()

    def _load(self, key: UUID, data: bytes, ready: threading.Event) -> None:
        try:
            from dispatch.geo.roads.network import Network
            from dispatch.geo.roads.routing import Router

            router = Router(Network.from_bytes(data))
            with self._lock:
                if key == self._key:
                    self._router = router
        except Exception:
            logger.exception("The stored road network cannot be loaded. Import it again.")
        finally:
            ready.set()


@cached_until_edit
def _stored() -> UUID | None:
    return RoadNetwork.objects.values_list("pk", flat=True).first()


loader = Loader()

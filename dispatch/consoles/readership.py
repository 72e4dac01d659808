"""A live page is drawn once for many accounts, but the access log names each of them."""

from datetime import datetime

from dispatch.consoles.live import Regions
from dispatch.consoles.viewers import Viewer
from dispatch.incidents.access_log import log_accesses, this_hour
from dispatch.incidents.showing import noting_shown
from dispatch.region.actors import Actor
from dispatch.region.models import User


class Readership:
    """Remembers what it last logged, so that most redraws cost no query."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.logged: dict[tuple[int, datetime], set[int]] = {}

    def draw(self, viewer: Viewer, accounts: list[User]) -> Regions | None:
        with noting_shown() as shown:
            regions = viewer.draw(self.address)
        if regions:
            self._log(accounts, shown)
        return regions

    def _log(self, accounts: list[User], incident_ids: set[int]) -> None:
        hour = this_hour()
        logged = {(user.pk, hour): incident_ids for user in accounts}
        unlogged = (incident_ids - self.logged.get(reader, set()) for reader in logged)
        if missing := {key for keys in unlogged for key in keys}:
            log_accesses(map(Actor.of, accounts), missing, self.address.partition("?")[0])
        self.logged = logged

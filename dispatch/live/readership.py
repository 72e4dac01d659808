"""A live page is drawn once for many accounts, but the access log names each of them."""

from datetime import datetime

from dispatch.incidents.record.access_log import log_accesses, this_hour
from dispatch.incidents.showing import Shown, noting_shown
from dispatch.live.fragments import FragmentsResponse
from dispatch.live.viewers import Viewer
from dispatch.region.actors import Actor
from dispatch.region.models import User


class Readership:
    """Remembers what it last logged, so that most redraws cost no query."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.logged: dict[tuple[int, datetime], set[Shown]] = {}

    def draw(self, viewer: Viewer, accounts: list[User]) -> FragmentsResponse | None:
        with noting_shown() as shown:
            fragments = viewer.draw(self.address)
        if fragments:
            self._log(accounts, shown)
        return fragments

    def _log(self, accounts: list[User], shown: set[Shown]) -> None:
        hour = this_hour()
        logged = {(user.pk, hour): shown for user in accounts}
        unlogged = (shown - self.logged.get(reader, set()) for reader in logged)
        if missing := {key for keys in unlogged for key in keys}:
            log_accesses(map(Actor.of, accounts), missing, self.address.partition("?")[0])
        self.logged = logged

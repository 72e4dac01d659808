"""A call as the drills work it. On every other one, the first unit never answers."""

import time
from typing import Any

from benchmarks.rig.calls import Desk, GaveUp
from drills.policy import WORKING_STATUS

LOOK_SECONDS = 0.7
UNANSWERED = "dispatched"


class DrillDesk(Desk):
    """A fault can make any crew answer too late, so a refused status change is no trouble here."""

    def acknowledge(self) -> None:
        """Answer for each unit as it is sent, covers too, until the silent one is given up."""
        silent = self.call.units[0] if int(self.call.mark[-1]) % 2 else None
        deadline = time.monotonic() + self.patience
        while waiting := self._units(UNANSWERED):
            for unit in set(waiting) - {silent}:
                self._try_status(unit, "responding")
            if time.monotonic() > deadline:
                raise GaveUp(f"{waiting[0]} was still dispatched after {self.patience:g} s.")
            time.sleep(LOOK_SECONDS if silent in waiting else 0)

    def arrive(self) -> None:
        for unit in self._units("responding")[:1]:
            self._try_status(unit, "on_scene")

    def report(self) -> None:
        super().report()
        self._need("status", f"{self._route}status/", {"status": WORKING_STATUS})
        time.sleep(4 * self.pause)

    def close(self) -> None:
        self._need("close", f"{self._route}close/", {"disposition": "Drill"})
        self.call.closed = True
        for alert in self._look(f"alerts/?incident={self.call.number}")["results"]:
            # One that answered after all may be on another call by now.
            lost = alert["kind"] == "no_contact" and self._look(f"units/{alert['unit']}/")
            if lost and lost["status"] == "unavailable":
                self._try_status(alert["unit"], "in_quarters")

    def _units(self, status: str) -> list[str]:
        return [
            each["unit"] for each in self._look(self._route)["units"] if each["status"] == status
        ]

    def _look(self, route: str) -> Any:
        return self._need("look", route)

    def _try_status(self, unit: str, status: str) -> None:
        self._ask(status, f"units/{unit}/status/", {"status": status}, unit)

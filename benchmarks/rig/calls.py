"""Made-up calls in the Phoenix region, and one client working a call from entry to closing."""

import random
import time
import uuid
from typing import Any

from benchmarks.rig.client import Answer, Client
from benchmarks.rig.ledger import Call, Step

# Illustrative shares in a hundred. CODE is dispatched with no review; HOUSE takes seven units.
# None is a nature whose units stay available, so no call takes a unit from another.
USUAL_MIX = {
    "ILL": 22,
    "FALL": 16,
    "DB": 14,
    "CP": 12,
    "SEIZ": 8,
    "UNC": 6,
    "CODE": 3,
    "962": 8,
    "ALARM": 6,
    "CAR": 3,
    "HOUSE": 2,
}
LATITUDES, LONGITUDES = (33.36, 33.66), (-112.22, -111.92)
RETRY_SECONDS = 0.25


def usual_nature(rng: random.Random) -> str:
    return rng.choices(list(USUAL_MIX), list(USUAL_MIX.values()))[0]


def somewhere(rng: random.Random) -> tuple[float, float]:
    return round(rng.uniform(*LATITUDES), 5), round(rng.uniform(*LONGITUDES), 5)


class GaveUp(Exception):
    pass


class Desk:
    """Works one call, with `pause` seconds between its stages.

    A request that fails is sent again with the same key, for up to `patience` seconds.
    """

    def __init__(self, client: Client, call: Call, pause: float = 0, patience: float = 60) -> None:
        self.client, self.call, self.pause, self.patience = client, call, pause, patience

    def work(self) -> None:
        try:
            self.enter()
            for stage in (self.dispatch, self.acknowledge, self.arrive, self.report, self.close):
                time.sleep(self.pause)
                stage()
        except GaveUp as reason:
            self.call.trouble = str(reason)
        except Exception as error:
            self.call.trouble = repr(error)
            raise

    def enter(self) -> None:
        call = self.call
        place = dict(zip(("latitude", "longitude"), call.point, strict=True))
        body = {"nature": call.nature, "comments": call.mark, **place}
        call.number = self._need("enter", "incidents/", body)["number"]

    def dispatch(self) -> None:
        """Send what is recommended. Losing a unit, or finding none free, means looking again."""
        deadline = time.monotonic() + self.patience
        while not (incident := self._need("look", self._route))["units"]:
            if time.monotonic() > deadline:
                raise GaveUp(f"No unit could be sent in {self.patience:g} s.")
            if incident["recommendation"] and incident["recommendation"]["units"]:
                self._ask("dispatch", f"{self._route}dispatch/", {})
            else:
                time.sleep(max(self.pause, RETRY_SECONDS))
        self.call.units = [each["unit"] for each in incident["units"]]

    def acknowledge(self) -> None:
        self._set_status(self.call.units, "responding")

    def arrive(self) -> None:
        self._set_status(self.call.units, "on_scene")

    def report(self) -> None:
        milestone = {"milestone": "PAC" if self.call.nature == "HOUSE" else "PC"}
        self._need("milestone", f"{self._route}milestone/", milestone)
        self._need("note", f"{self._route}note/", {"text": f"{self.call.mark}: gate code given."})

    def close(self) -> None:
        """The first unit stays until the closing releases it."""
        self._set_status(self.call.units[1:], "in_quarters")
        self._need("close", f"{self._route}close/", {})
        self.call.closed = True

    @property
    def _route(self) -> str:
        return f"incidents/{self.call.number}/"

    def _set_status(self, units: list[str], status: str) -> None:
        for unit in units:
            self._need(status, f"units/{unit}/status/", {"status": status}, unit)

    def _need(
        self, name: str, route: str, body: dict[str, Any] | None = None, unit: str = ""
    ) -> Any:
        answer = self._ask(name, route, body, unit)
        if not answer.accepted:
            raise GaveUp(f"{route} answered {answer}")
        return answer.body

    def _ask(self, name: str, route: str, body: dict[str, Any] | None, unit: str = "") -> Answer:
        step = Step(name, route, body, unit)
        method, key = ("GET", "") if body is None else ("POST", uuid.uuid4().hex)
        deadline = time.monotonic() + self.patience
        step.attempts.append(self.client.send(method, route, body, key))
        self.call.steps.append(step)
        while step.answer.failed and time.monotonic() < deadline:
            time.sleep(RETRY_SECONDS)
            step.attempts.append(self.client.send(method, route, body, key))
        return step.answer

"""Unit statuses, and which changes between them are possible."""

from collections.abc import Callable
from enum import StrEnum

from dispatch.rules.errors import Conflict


class UnitStatus(StrEnum):
    IN_QUARTERS = "in_quarters"
    ON_RADIO = "on_radio"
    OUT_OF_VEHICLE = "out_of_vehicle"
    DISPATCHED = "dispatched"
    RESPONDING = "responding"
    STAGED = "staged"
    ON_SCENE = "on_scene"
    TRANSPORTING = "transporting"
    AT_DESTINATION = "at_destination"
    UNAVAILABLE = "unavailable"

    @property
    def words(self) -> str:
        prefix = "available " if self in (self.ON_RADIO, self.OUT_OF_VEHICLE) else ""
        return prefix + self.replace("_", " ")


AVAILABLE = (UnitStatus.IN_QUARTERS, UnitStatus.ON_RADIO, UnitStatus.OUT_OF_VEHICLE)

# Each status on a call, with those that it can follow. Arriving implies the acknowledgment.
_FOLLOWS = {
    UnitStatus.DISPATCHED: (),
    UnitStatus.RESPONDING: (UnitStatus.DISPATCHED, UnitStatus.STAGED),
    UnitStatus.STAGED: (UnitStatus.DISPATCHED, UnitStatus.RESPONDING, UnitStatus.ON_SCENE),
    UnitStatus.ON_SCENE: (
        UnitStatus.DISPATCHED,
        UnitStatus.RESPONDING,
        UnitStatus.STAGED,
        UnitStatus.AT_DESTINATION,
    ),
    UnitStatus.TRANSPORTING: (UnitStatus.ON_SCENE, UnitStatus.AT_DESTINATION),
    UnitStatus.AT_DESTINATION: (UnitStatus.TRANSPORTING,),
}
ON_CALL = tuple(_FOLLOWS)
# Any of these acknowledges a dispatch.
ANSWERS = (UnitStatus.RESPONDING, UnitStatus.STAGED, UnitStatus.ON_SCENE)
_USUAL_NEXT: dict[str, UnitStatus] = {
    UnitStatus.RESPONDING: UnitStatus.ON_SCENE,
    UnitStatus.STAGED: UnitStatus.ON_SCENE,
    UnitStatus.ON_SCENE: UnitStatus.ON_RADIO,
    UnitStatus.AT_DESTINATION: UnitStatus.ON_RADIO,
}

KEYS = {
    "ACK": UnitStatus.RESPONDING,
    "STG": UnitStatus.STAGED,
    "ONS": UnitStatus.ON_SCENE,
    "TRN": UnitStatus.TRANSPORTING,
    "DST": UnitStatus.AT_DESTINATION,
    "AOR": UnitStatus.ON_RADIO,
    "AOV": UnitStatus.OUT_OF_VEHICLE,
    "AIQ": UnitStatus.IN_QUARTERS,
}


def next_statuses(current: str) -> list[UnitStatus]:
    """What a unit can report now, the usual next step first."""
    onward = [status for status, before in _FOLLOWS.items() if current in before]
    possible = [*onward, *(status for status in AVAILABLE if status != current)]
    return sorted(possible, key=lambda status: status != _USUAL_NEXT.get(current))


def check_change(
    unit: str, current: UnitStatus, new: UnitStatus, name: Callable[[UnitStatus], str]
) -> None:
    """`name` gives the word that the unit's agency has for a status."""
    if new not in _FOLLOWS or current in _FOLLOWS[new]:
        return
    if current not in ON_CALL:
        raise Conflict(f"{unit} is not on an incident, so it cannot be {name(new)}.")
    if new == UnitStatus.DISPATCHED:
        raise Conflict(f"{unit} is {name(current)}, and cannot go back to {name(new)}.")
    before = " or ".join(map(name, _FOLLOWS[new]))
    raise Conflict(f"{unit} is {name(current)}; it must be {before} before it is {name(new)}.")
